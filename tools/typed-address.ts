import { text, webAddress } from "./fields.ts";

/** Checked like `webAddress` but left as typed, since only one with no scheme may be tried over plain HTTP. */
export const typedWebAddress = text(2000).superRefine((value, ctx) => {
  for (const { message } of webAddress.safeParse(value).error?.issues ?? [])
    ctx.addIssue({ code: "custom", message, input: value });
});
