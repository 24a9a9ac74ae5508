import { z } from "zod";
import { getClient } from "../domain/clients/clients.ts";
import * as library from "../domain/media/library.ts";
import * as plan from "../domain/media/plan.ts";
import * as search from "../domain/media/search.ts";
import { mediaView } from "../domain/media/view.ts";
import { changeMedia } from "../domain/posts/revisions.ts";
import { postView } from "../domain/posts/view.ts";
import { MAX_FILE_BYTES, readFile } from "../integrations/media/read.ts";
import { day, id, listOf, pageOf, paging, text } from "./fields.ts";
import { postInShort } from "./lean-post.ts";
import { defineTool } from "./tool.ts";

const mediaIds = listOf(id, 0, 10);

export const uploadMedia = defineTool({
  name: "upload_media",
  description:
    "Add a picture, video, PDF or text file of up to 20 MB. Pictures are turned upright and lose their location data.",
  route: "POST /media",
  role: "editor",
  // Base64 is a third longer. The slack lets a file just over the limit be refused in its own words.
  maxBodyBytes: MAX_FILE_BYTES * 1.5,
  input: z.object({
    client_id: id.optional().describe("Leave it out for a file that is going to be sent with a message."),
    name: text(500),
    data: z
      .string()
      .refine((data) => !/[^\w+/=\s-]/.test(data), "must be Base64")
      .describe("The file, in Base64."),
    alt: text(1000).optional(),
  }),
  output: mediaView,
  prepare: ({ name, data }) => readFile(name, Buffer.from(data, "base64")),
  run: ({ client_id, alt }, ctx, file) => library.addMedia(ctx, client_id ?? null, file, { alt }),
});

export const listMedia = defineTool({
  name: "list_media",
  description: "List a client's pictures, videos and documents, newest first.",
  route: "GET /clients/{client_id}/media",
  role: "viewer",
  input: z.object({ client_id: id, ...paging }),
  output: pageOf(mediaView),
  chat: { topic: "pictures", hide: ["cursor", "limit"], outside: true },
  run: ({ client_id, ...page }, ctx) => library.listMedia(ctx, client_id, page),
});

export const updateMedia = defineTool({
  name: "update_media",
  description:
    "Change what is known of a file. Posts that hold it keep the alt text that they were reviewed with.",
  route: "PATCH /media/{media_id}",
  role: "editor",
  input: z.object({
    media_id: id,
    description: text(2000).nullable().optional(),
    alt: text(1000).nullable().optional(),
    use_from: day.nullable().optional(),
    use_until: day.nullable().optional(),
  }),
  output: mediaView,
  run: ({ media_id, ...facts }, ctx) => library.updateMedia(ctx, media_id, facts),
});

export const deleteMedia = defineTool({
  name: "delete_media",
  description: "Delete a file that no unsent post uses.",
  route: "DELETE /media/{media_id}",
  role: "editor",
  input: z.object({ media_id: id }),
  output: mediaView,
  run: ({ media_id }, ctx) => library.deleteMedia(ctx, media_id),
});

export const planMedia = defineTool({
  name: "plan_media",
  description: "Keep pictures for the posts of some days. Posts written on or for those days then get one.",
  route: "POST /clients/{client_id}/media/plan",
  role: "editor",
  input: z.object({
    client_id: id,
    media_ids: listOf(id, 1, 10),
    when: text(200).describe('Such as "next week", "Friday" or ISO dates.'),
  }),
  output: z.object({ media_ids: z.array(z.number()), use_from: z.string(), use_until: z.string() }),
  chat: { topic: "pictures" },
  run: ({ client_id, media_ids, when }, ctx) => plan.planMedia(ctx, client_id, media_ids, when),
});

export const setPostMedia = defineTool({
  name: "set_post_media",
  description: "Set a post's pictures or video. This makes a new revision, which needs its own approval.",
  route: "PUT /posts/{post_id}/media",
  role: "editor",
  input: z.object({ post_id: id, media_ids: mediaIds, revision: id.optional() }),
  output: postView,
  chat: { topic: "pictures", lean: postInShort, hide: ["revision"], shows: (post) => post },
  run: ({ post_id, media_ids, revision }, ctx) => changeMedia(ctx, post_id, media_ids, revision),
});

export const searchImages = defineTool({
  name: "search_images",
  description:
    "Find pictures in the client's library, on its website and, where a key is set, on Pexels or Unsplash.",
  route: "POST /clients/{client_id}/images/search",
  role: "editor",
  readOnly: true,
  input: z.object({ client_id: id, query: text(200) }),
  output: pageOf(search.foundImageView).extend({ problems: z.array(z.string()) }),
  chat: { topic: "pictures", doing: "Looking for pictures…", outside: true },
  run: async ({ client_id, query }, ctx) => ({
    ...(await search.searchImages(ctx, client_id, query)),
    next_cursor: null,
  }),
});

export const importImage = defineTool({
  name: "import_image",
  description: "Put a picture that search_images found into the library, with its credit.",
  route: "POST /clients/{client_id}/images",
  role: "editor",
  input: z.object({ client_id: id, ref: text(2000) }),
  output: mediaView,
  chat: { topic: "pictures", doing: "Fetching the picture…" },
  async prepare({ client_id, ref }, ctx) {
    await getClient(ctx, client_id);
    return search.fetchImage(ctx, ref);
  },
  run: ({ client_id }, ctx, { file, facts }) => library.addMedia(ctx, client_id, file, facts),
});
