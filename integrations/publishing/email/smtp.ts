import { isIP } from "node:net";
import { Readable } from "node:stream";
import type SMTPConnection from "nodemailer/lib/smtp-connection";
import { z } from "zod";
import { codeOf, messageOf } from "../../../core/errors.ts";
import { isPublic } from "../../web/guard.ts";
import type { Provider, ProviderOptions } from "../provider.ts";
import { attemptSend, type Failure, orExplain, quote, refusal, Setback } from "../results.ts";
import { audienceOf, mailboxOf, mailing } from "./addresses.ts";
import { type Letter, letterOf } from "./letter.ts";

const credentials = z
  .object({
    host: z
      .string()
      .trim()
      .regex(
        /^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i,
        "must be a host name alone, such as smtp.example.com",
      ),
    port: z.coerce.number().int().min(1).max(65535).default(587),
    secure: z.boolean().optional().describe("TLS from the first byte, as is usual on port 465"),
    username: z.string().trim().optional(),
    password: z.string().optional().meta({ secret: true }),
    ...mailing.shape,
  })
  .refine(({ username, password }) => !username || password, {
    path: ["password"],
    message: "is needed with a user name",
  });
type Credentials = z.infer<typeof credentials>;

type Step = (
  start: (connection: SMTPConnection, done: (error?: Error | null) => void) => void,
) => Promise<void>;

export function smtp(options: ProviderOptions): Provider<Credentials> {
  return {
    name: "smtp",
    label: "SMTP",
    platforms: ["email"],
    credentials,
    media: "upload",
    replaceable: true,
    address: ({ host, port }) => `${host.toLowerCase()}:${port}`,
    audience: audienceOf,

    verify: (server) =>
      orExplain(() => signedIn(options, server, async () => ({ name: mailboxOf(server.from).address }))),

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const letter = await letterOf(sending.post, sending.credentials);
        const message = await compose(letter, options.clock.now());
        const envelope = { from: letter.from.address, to: letter.recipients, size: message.length };
        // This is first read when the server asks for the message, so a failure before then leaves no doubt.
        async function* onceCommitted(): AsyncGenerator<Buffer> {
          await commit();
          yield message;
        }
        await signedIn(options, sending.credentials, (step) =>
          step((connection, done) => connection.send(envelope, Readable.from(onceCommitted()), done)),
        );
        return { kind: "sent", remoteId: letter.messageId };
      }),
  };
}

async function compose(
  { from, recipients, subject, html, text, messageId, listUnsubscribe, files }: Letter,
  date: Date,
): Promise<Buffer> {
  const { default: MailComposer } = await import("nodemailer/lib/mail-composer");
  return new MailComposer({
    from,
    // Several recipients are named only in the envelope.
    to: recipients.length === 1 ? recipients : "undisclosed-recipients:;",
    subject,
    html,
    text,
    date,
    messageId,
    headers: { "List-Unsubscribe": { prepared: true, value: listUnsubscribe } },
    attachments: files.map(({ name, mime, bytes, cid }) => ({
      filename: name,
      contentType: mime,
      content: bytes,
      cid,
    })),
    disableFileAccess: true,
    disableUrlAccess: true,
  })
    .compile()
    .build();
}

async function signedIn<T>(
  options: ProviderOptions,
  server: Credentials,
  work: (step: Step) => Promise<T>,
): Promise<T> {
  const { host, port, secure = port === 465, username, password } = server;
  const { default: Connection } = await import("nodemailer/lib/smtp-connection");
  const address = await options.guardedLookup(host);
  const connection = new Connection({
    host: address,
    port,
    secure,
    servername: isIP(host) ? undefined : host,
    // A password never crosses the internet in the clear.
    requireTLS: Boolean(username) && isPublic(address),
    connectionTimeout: options.timeoutMs,
    greetingTimeout: options.timeoutMs,
    socketTimeout: options.timeoutMs,
  });
  const lost = new Promise<Error>((resolve) => {
    connection.on("error", resolve).on("end", () => setImmediate(resolve, new Error("Connection closed")));
  });
  const step: Step = async (start) => {
    const error = await Promise.race([
      new Promise<Error | null | undefined>((done) => start(connection, done)),
      lost,
    ]);
    if (error) throw new Setback(failureOf(error, server));
  };
  try {
    await step((_, done) => connection.connect(done));
    if (username) await step((_, done) => connection.login({ user: username, pass: password }, done));
    return await work(step);
  } finally {
    connection.close();
  }
}

/** A reply code is the server's own word that it has not taken the message. */
function failureOf(error: Error, { host, username, password }: Credentials): Failure {
  const encoded = password
    ? [`\0${username}\0${password}`, password].map((text) => Buffer.from(text).toString("base64"))
    : [];
  const said = quote(messageOf(error), [...encoded, password]);
  const reply = "responseCode" in error ? Number(error.responseCode) : 0;
  if (reply >= 400 && reply < 500)
    return { kind: "later", reason: `${host} asks to try again later. ${said}` };
  if (codeOf(error) === "EAUTH" || reply === 530) {
    return refusal(`${host} did not accept the user name and password. ${said}`, { account: true });
  }
  if (reply >= 500 || ("command" in error && error.command === "MAIL FROM"))
    return refusal(`${host} refused the e-mail. ${said}`);
  return { kind: "no-answer", reason: `The exchange with ${host} broke off. ${said}` };
}
