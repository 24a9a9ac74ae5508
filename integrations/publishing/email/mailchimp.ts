import { z } from "zod";
import { apiKey } from "../fields.ts";
import { Http } from "../http.ts";
import type { Provider, ProviderOptions } from "../provider.ts";
import { attemptSend, orExplain, refusal, Setback } from "../results.ts";
import { audienceOf, mailboxOf, mailing } from "./addresses.ts";
import { type Letter, letterOf } from "./letter.ts";

const label = "Mailchimp Transactional";
const credentials = z.object({ api_key: apiKey, ...mailing.shape });

const verdicts = z
  .array(z.object({ _id: z.string().nullish(), status: z.string(), reject_reason: z.string().nullish() }))
  .min(1);
const namedError = z.object({
  name: z.enum([
    "Invalid_Key",
    "PaymentRequired",
    "Unknown_Subaccount",
    "ValidationError",
    "Unknown_Message",
  ]),
});
const messageInfo = z.object({ state: z.string(), opens: z.number(), clicks: z.number() });

// Each recipient's mail has its own id and takes a request to measure, so a long list is sampled.
const MEASURED_RECIPIENTS = 100;

export function mailchimp(options: ProviderOptions): Provider<z.infer<typeof credentials>> {
  const base = options.settings.MAILCHIMP_BASE_URL;

  async function call<T>(key: string, path: string, shape: z.ZodType<T>, body: object = {}): Promise<T> {
    const http = new Http(options, { label, base, fetch, secrets: [key] });
    const answer = await http.exchange(path, { json: { key, ...body } });
    // Older versions of the API give every error as a 500, so only its name shows a definite refusal.
    const name = namedError.safeParse(answer.json).data?.name;
    if (!name) return http.read(answer, shape);
    // Only recent mail is kept.
    if (name === "Unknown_Message") return shape.parse(null);
    throw new Setback(
      refusal(`${label} refused the request. ${http.quote(answer.json)}`, {
        account: name !== "ValidationError",
      }),
    );
  }

  return {
    name: "mailchimp",
    label,
    platforms: ["email"],
    credentials,
    media: "upload",
    replaceable: true,
    address: ({ api_key }) => api_key,
    audience: audienceOf,

    verify: ({ api_key, from }) =>
      orExplain(async () => {
        await call(api_key, "/users/ping", z.literal("PONG!"));
        return { name: mailboxOf(from).address };
      }),

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const { post, credentials } = sending;
        const message = messageOf(await letterOf(post, credentials), post.delivery_id);
        await commit();
        const results = await call(credentials.api_key, "/messages/send", verdicts, { message });
        const taken = results.filter(({ status }) => status !== "rejected" && status !== "invalid");
        const ids = taken.flatMap(({ _id }) => _id ?? []).slice(0, MEASURED_RECIPIENTS);
        if (taken.length > 0) return { kind: "sent", remoteId: ids.join(" ") || post.delivery_id };
        const causes = new Set(results.map(({ reject_reason, status }) => reject_reason ?? status));
        if (causes.has("unsigned"))
          return refusal(`${label} has not verified the sender's domain. Verify it there first.`, {
            account: true,
          });
        return refusal(`${label} rejected every recipient (${[...causes].join(", ")}). Check the list.`);
      }),

    metrics: ({ credentials, remoteId }) =>
      orExplain(async () => {
        const mails: z.infer<typeof messageInfo>[] = [];
        for (const id of remoteId.split(" ")) {
          const info = await call(credentials.api_key, "/messages/info", messageInfo.nullable(), { id });
          if (info?.state === "sent") mails.push(info);
        }
        const who = (did: "opens" | "clicks"): number => mails.filter((mail) => mail[did] > 0).length;
        return mails.length > 0
          ? { recipients: mails.length, opens: who("opens"), clicks: who("clicks") }
          : null;
      }),
  };
}

function messageOf(
  { from, recipients, subject, html, text, messageId, listUnsubscribe, files }: Letter,
  delivery_id: string,
): object {
  const encoded = ({ cid, name, mime, bytes }: Letter["files"][number]): object => ({
    type: mime,
    name: cid ?? name,
    content: bytes.toString("base64"),
  });
  return {
    from_email: from.address,
    from_name: from.name,
    to: recipients.map((email) => ({ email, type: "to" })),
    // Left out, these follow the account's settings, which may show the whole list or rewrite *|words|*.
    preserve_recipients: false,
    merge: false,
    track_opens: true,
    track_clicks: true,
    subject,
    html,
    text,
    headers: { "Message-ID": messageId, "List-Unsubscribe": listUnsubscribe },
    metadata: { delivery_id },
    images: files.filter(({ cid }) => cid).map(encoded),
    attachments: files.filter(({ cid }) => !cid).map(encoded),
  };
}
