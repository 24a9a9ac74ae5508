import { clip } from "../core/text.ts";
import { factSheet, type Gathered, pageName, type SheetFact } from "../domain/facts/sheet.ts";
import type { PostMedia } from "../domain/media/view.ts";
import { loadMaterial, type Material } from "../domain/posts/material.ts";
import type { Order } from "../domain/posts/order.ts";
import { getPost } from "../domain/posts/posts.ts";
import type { CheckedDraft } from "../domain/posts/view.ts";
import type { Step } from "./recording/step.ts";

/** What the supervisor lends the creator and the critic. */
export interface Job {
  order: Order;
  /** Which of the turn's orders this is. */
  index: number;
  drafts: CheckedDraft[];
}

export function materialKey(orderIndex: number, clientId: number): string {
  return `material:${orderIndex}:client-${clientId}`;
}

/** Loaded once per order and kept in the record, so it never enters a checkpoint. */
export async function materialFor(
  step: Step,
  { order, index }: Pick<Job, "order" | "index">,
): Promise<Material> {
  const material = await step.load(materialKey(index, order.client_id), async (ctx) => {
    // A replay's order has no post.
    const post = order.post_id ? await getPost(ctx, order.post_id) : undefined;
    return loadMaterial(ctx, order.client_id, { post, order });
  });
  return upToDate(material);
}

/** Material as format 1 recorded it: whole pages and notes, and no sheet or time. */
interface FormatOneMaterial extends Omit<Material, "sheet" | "time" | "said" | "media"> {
  media: (PostMedia & Gathered["media"][number])[];
  handwritten: string[];
}

export function upToDate(recorded: Material | FormatOneMaterial): Material {
  if ("sheet" in recorded) return recorded;
  const { media, pages, feedback, handwritten } = recorded;
  const sheet = [
    ...factSheet({ media, linked: [], standing: [], passages: [] }),
    ...pages.map(
      ({ url, markdown }): SheetFact => ({
        kind: "passage",
        source: pageName(url),
        url,
        text: clip(markdown, 1200),
      }),
    ),
  ];
  const openings = pages.slice(0, 5).map((page) => ({ ...page, markdown: clip(page.markdown, 500) }));
  return { ...recorded, sheet, pages: openings, time: null, said: [...feedback, ...handwritten] };
}
