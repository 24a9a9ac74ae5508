import { z } from "zod";
import * as restored from "../domain/settings/restored.ts";
import { defineTool } from "./tool.ts";

export const getRestoreStatus = defineTool({
  name: "get_restore_status",
  description: "Whether publishing is paused because Aimee was restored from a backup.",
  route: "GET /restore",
  role: "viewer",
  input: z.object({}),
  output: z.object({
    paused: z.boolean(),
    taken_at: z.string().nullable().describe("When the backup was made."),
    restored_at: z.string().nullable(),
  }),
  async run(_, ctx) {
    const restore = await restored.unconfirmedRestore(ctx);
    return { paused: restore !== undefined, taken_at: null, restored_at: null, ...restore };
  },
});

export const confirmRestore = defineTool({
  name: "confirm_restore",
  description:
    "Resume publishing after a restore. Posts that may have gone out since the backup are not sent: each waits for a person.",
  route: "POST /restore/confirm",
  role: "admin",
  needs: "publishing",
  input: z.object({}),
  output: z.object({
    unknown: z.number().describe("Versions that may have gone out."),
    held: z.number().describe("Versions whose time has passed."),
  }),
  run: (_, ctx) => restored.confirmRestore(ctx),
});
