import { z } from "zod";
import { clip, oneLine } from "../core/text.ts";
import { askFor } from "./answers/structured.ts";
import { type Ask, type ChatMessage, ModelFailure } from "./chat.ts";
import { cannotSee } from "./gateway/faults.ts";
import { promptText } from "./prompt.ts";

const schema = z.object({ description: z.string(), alt: z.string() });

// Some servers drop a picture without a word, and the model then says so in place of a description.
const SAW_NOTHING =
  /\bno (?:image|picture|photo) (?:was |is |has been )?(?:provided|attached|included|supplied|available)|\bI(?: am|['’]m)? (?:cannot|can['’]t|unable to|do not|don['’]t) (?:see|view) (?:an |any |the )?(?:image|picture|photo)/i;

export async function describePicture(ask: Ask, mediaId: number): Promise<z.infer<typeof schema>> {
  const messages: ChatMessage[] = [
    { role: "system", sections: [promptText("describer")] },
    { role: "user", sections: ["Describe this picture."], pictures: [{ media_id: mediaId }] },
  ];
  const { description, alt } = await askFor(ask, { agent: "liaison", messages }, "picture", schema);
  if (!alt.trim() || SAW_NOTHING.test(`${description}\n${alt}`))
    throw new ModelFailure("cannot_see", cannotSee("The model"));
  return { description: clip(oneLine(description || alt), 1000), alt: clip(oneLine(alt), 500) };
}
