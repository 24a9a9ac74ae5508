import { visibleText } from "../../agents/answers/reasoning.ts";
import { announce } from "../../domain/context.ts";
import type { ChatEvent } from "../../domain/events.ts";
import type { Stage } from "./recorder.ts";

// Under the 8,000 bytes of one event, even if every character needs a six-byte escape.
const CHUNK = 1200;

type Showing = { type: "progress"; text: string } | { type: "stream"; offset: number; text: string };

/** Shows the waiting person something. It is not recorded, and losing it harms nothing. */
export async function show({ ctx, run, conversation }: Stage, showing: Showing): Promise<void> {
  if (!conversation) return;
  const event: ChatEvent = {
    ...showing,
    user_id: conversation.user_id,
    conversation_id: conversation.name,
    run_id: run.id,
  };
  await announce(ctx, event).catch((err: unknown) => ctx.log.debug({ err }, "a live event was lost"));
}

/** Streams a growing reply. One event is under way at a time, and each carries all that is new since the last. */
export function streamer(stage: Stage): (textSoFar: string) => void {
  let [sent, latest, busy] = ["", "", false];
  const flush = async (): Promise<void> => {
    busy = true;
    for (let text = visibleText(latest); sent !== text; text = visibleText(latest)) {
      const offset = text.startsWith(sent) ? sent.length : 0;
      sent = text.slice(0, offset + CHUNK);
      await show(stage, { type: "stream", offset, text: sent.slice(offset) });
    }
    busy = false;
  };
  return (textSoFar) => {
    latest = textSoFar;
    if (!busy) void flush();
  };
}
