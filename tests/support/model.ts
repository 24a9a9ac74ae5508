import { findPlatforms } from "../../domain/content/platforms.ts";

const section = (prompt: string, heading: string) =>
  new RegExp(`# ${heading}[^\\n]*\\n\\n([^]*?)(?=\\n\\n# |$)`).exec(prompt)?.[1];

export const platformOf = (request) => /# Platform: (.+)/.exec(request.prompt)?.[1];

/** What the liaison is told of the person's clients and posts. */
export const rightNowOf = (request) => /<right_now>\n(.*)\n<\/right_now>/s.exec(request.prompt)?.[1] ?? "";

export const toolCall = (name: string, input) => ({ toolCalls: [{ name, arguments: input }] });

/** A well-behaved model for the fake endpoint. Give an agent's name to script that one; `undefined` falls through. */
export function scripted(script = {}) {
  return async (request) => (await script[request.agent]?.(request)) ?? usual[request.agent](request);
}

const usual = {
  liaison(request) {
    const { lastUser, lastMessage } = request;
    const now = rightNowOf(request);
    if (lastMessage.role === "tool") return { text: "That is dealt with." };
    const client_id = Number(
      (/under discussion is client_id (\d+)/.exec(now) ?? /client_id (\d+):/.exec(now))?.[1],
    );
    const post_id = Number(/under discussion is post_id (\d+)/.exec(now)?.[1]);
    const [, address, brief] = /^write (.*?) about (.+)/is.exec(lastUser) ?? [];
    if (brief) return toolCall("generate_content", { client_id, brief, platforms: findPlatforms(address) });
    if (/^(make it|add )/i.test(lastUser)) return toolCall("revise_post", { post_id, feedback: lastUser });
    return { text: `You said: ${lastUser}` };
  },
  creator(request) {
    const brief = section(request.lastUser, "Brief");
    const change = section(request.lastUser, "Change this");
    const text = change ? `${brief} (${change})` : `Fresh news on ${platformOf(request)}: ${brief}`;
    const fields = {
      title: "A title",
      subject: "A subject",
      preheader: "A preheader",
      call_to_action: "Come by",
    };
    const wanted = Object.entries(fields).filter(([name]) => request.prompt.includes(`The ${name} may have`));
    return { json: { ...Object.fromEntries(wanted), text } };
  },
  describer: () => ({ json: { description: "A lemon tart on a blue plate.", alt: "A lemon tart." } }),
  stylist: () => ({ json: { voice: "Be warm and unhurried." } }),
  critic: () => ({ json: { pass: true, issues: [] } }),
};

/** A promise that a test resolves, to hold the model at a known point. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
