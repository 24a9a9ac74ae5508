import { counted } from "../../core/text.ts";
import type { ClientWithSite } from "../../domain/clients/site.ts";
import { corrected } from "../../domain/content/corrections.ts";
import { findPlatforms } from "../../domain/content/platforms.ts";
import { describeClients, describeStatus, literal } from "../../domain/conversations/overview.ts";
import { BASIC_MODE_NOTICE } from "../../domain/settings/model.ts";
import type { Briefing, Move } from "../liaison.ts";
import { listAccounts, readdress } from "./accounts.ts";
import { ADDRESS, businessIn } from "./business.ts";
import { CHANGES_POSSIBLE, changesIn } from "./changes.ts";
import { call, postMeant, type Rule, say } from "./move.ts";
import { asksToTell, isCorrection } from "./news.ts";
import { asksForPost, askWhichClient, chooseClient, GREETING, namedIn, QUESTIONS } from "./request.ts";
import { closures, move, pace, pause, zone } from "./time.ts";
import { news, questionIn, write } from "./write.ts";

const EXAMPLE = 'Try "Write a post for Instagram about our new opening hours", or /help.';

const RULES: Rule[] = [
  introduce,
  pace,
  pause,
  zone,
  readdress,
  listAccounts,
  write,
  keep,
  watch,
  attach,
  move,
  decide,
  revise,
  news,
  answerQuestion,
  chat,
];

/** The liaison without a model: the everyday requests, understood by rule. The first rule that fits wins. */
export function basicMove(briefing: Briefing): Move {
  const result = briefing.exchange.at(-1);
  const noted = result?.role === "tool" && result.tool_call_id === "basic-add_fact";
  const first = result ? afterTool(briefing) : closures(briefing);
  if (first) return first;
  for (const rule of RULES) {
    // A closure that is only mentioned is kept, and not announced.
    if (noted && rule === news && !asksToTell(briefing.text)) return afterClosure(briefing);
    const next = rule(briefing);
    if (next) return next;
  }
  return say(`I did not follow that. ${BASIC_MODE_NOTICE}\n\n${EXAMPLE}`);
}

/** One that has begun cannot wait, and needs no asking. */
function afterClosure(briefing: Briefing): Move {
  const { exchange, situation } = briefing;
  const today = situation.now?.slice(0, 10);
  const begun = exchange.some((said) => said.role === "tool" && JSON.parse(said.text).from === today);
  return (begun && briefing.text.length < 200 && news(briefing)) || say('To announce it, say "tell people".');
}

const DONE: Record<string, string> = {
  add_brand_voice: "I have saved that as a voice rule.",
  create_notes: "I have saved that as a note.",
  watch_url: "I am watching it, and will suggest a post when it has news.",
  unwatch_url: "I have stopped watching it.",
  set_posting_frequency: "New posts will be planned at that pace.",
  pause_publishing: "",
  unschedule_post: "It is off the schedule, and stays approved.",
};

function afterTool(briefing: Briefing): Move | undefined {
  const result = briefing.exchange.at(-1);
  if (result?.role !== "tool") return undefined;
  const output: unknown = JSON.parse(result.text);
  const { error } = output as { error?: { message: string } };
  if (error) return say(error.message);
  const tool = result.tool_call_id.replace("basic-", "");
  if (tool === "add_fact") return undefined;
  if (tool in DONE) return say(DONE[tool] ?? "");
  const client = output as ClientWithSite;
  if (zone(briefing)) return say(`Times for ${literal(client.name)} are now in ${literal(client.timezone)}.`);
  const situation = { ...briefing.situation, clients: [{ ...client, has_posts: false }], client_count: 1 };
  const next = tool === "create_client" ? write({ ...briefing, situation }) : undefined;
  if (next?.tool_calls.length) return next;
  const read = client.pages_read > 0 ? ` I read ${counted(client.pages_read, "page")} of the website.` : "";
  const site = client.site_problem
    ? `${read || " I could not read the website."} ${client.site_problem}`
    : read;
  return say([`I have saved ${literal(client.name)}.${site}`, next?.text].filter(Boolean).join("\n\n"));
}

function introduce(briefing: Briefing): Move | undefined {
  const { text, memory, situation, focus } = briefing;
  if (asksForPost(text) || GREETING.test(text)) return undefined;
  const asked = questionIn(memory.messages.at(-1)?.text) === "business" && !text.endsWith("?");
  const business = businessIn(
    text,
    situation.client_count === 0 && (asked || ADDRESS.test(text) || /\bwe(?: are|['’]re)\b/i.test(text)),
  );
  const known = business && namedIn(business.name, situation.clients);
  if (business && !known) return call("create_client", business);
  const website =
    business?.website ?? (/\b(?:web ?site|site)(?: is|:)/i.test(text) ? ADDRESS.exec(text)?.[0] : undefined);
  if (known && !website) return say(`I know ${known.name} already. What would you like to announce?`);
  const client = known ?? chooseClient(situation, focus, [text]);
  return website && client ? call("update_company_info", { client_id: client.id, website }) : undefined;
}

function keep({ text, situation, focus }: Briefing): Move | undefined {
  const note = /^(?:(?:add|make|take|save) a )?note(?: that|:|,)\s*(.+)/is.exec(text)?.[1];
  const rule = /^(?:please )?(?:remember(?: that|:|,)?\s+(.+)|((?:never|always)\s.+))/is
    .exec(text)
    ?.slice(1)
    .find(Boolean);
  if (!note && !rule) return undefined;
  const client = chooseClient(situation, focus, [text]);
  if (!client)
    return say(
      situation.client_count === 0
        ? QUESTIONS.business
        : `${askWhichClient(situation)} Say it again with the name.`,
    );
  return note
    ? call("create_notes", { client_id: client.id, notes: [note] })
    : call("add_brand_voice", { client_id: client.id, rule });
}

function watch({ text, situation, focus }: Briefing): Move | undefined {
  const verb = /^(?:please )?(watch|monitor|keep an eye on|stop watching|unwatch)\b/i.exec(text)?.[1];
  if (!verb) return undefined;
  const client = chooseClient(situation, focus, [text]);
  const url = /https?:\/\/\S*[^\s.,!]/.exec(text)?.[0] ?? ADDRESS.exec(text)?.[0] ?? client?.website;
  if (!client || !url) return undefined;
  return call(/^(?:stop|un)/i.test(verb) ? "unwatch_url" : "watch_url", { client_id: client.id, url });
}

function attach(briefing: Briefing): Move | undefined {
  const { text, focus } = briefing;
  const post = postMeant(briefing);
  if (post && /^(?:remove|drop|no|without)\b.*\b(?:picture|photo|image|video)/i.test(text))
    return call("set_post_media", { post_id: post.id, media_ids: [] });
  if (
    !post ||
    !focus.media ||
    !/^(?:use|add|put|attach) (?:it|this|these|them|the (?:picture|photo|image|video))\b/i.test(text)
  )
    return undefined;
  return call("set_post_media", { post_id: post.id, media_ids: focus.media.map(({ id }) => id) });
}

/** These only propose: the person still gets the button. */
function decide(briefing: Briefing): Move | undefined {
  const { text } = briefing;
  const post = postMeant(briefing);
  if (!post) return undefined;
  if (
    /^(?:i |we |i['’]ve |we['’]ve )?(?:have )?(?:posted|published)\b|\bmark\b.*\b(?:posted|sent)\b/i.test(
      text,
    )
  ) {
    return call("update_post_status", { post_id: post.id, status: "sent" });
  }
  if (/^(?:try again|regenerate|start over|rewrite it)\W*$/i.test(text))
    return call("regenerate_post", { post_id: post.id });
  if (
    /^(?:no[\s,.!]+)?(?:please )?(?:reject|discard|scrap)(?: (?:it|this|that|(?:post|draft) #?\d+))?\s*(?:[,.!:]|because\b|$)/i.test(
      text,
    )
  )
    return call("approve_post", {
      post_id: post.id,
      revision: post.revision,
      action: "reject",
      feedback: text,
    });
  const pleased =
    /^(?:yes|(?:that |it )?looks (?:good|great)|perfect|love it|go ahead|ship it|lgtm)\b[^?]{0,20}$/i.test(
      text,
    );
  if (!pleased || post.status !== "pending_review" || changesIn(text).length > 0) return undefined;
  return call("approve_post", { post_id: post.id, revision: post.revision, action: "approve" });
}

function revise(briefing: Briefing): Move | undefined {
  const { text, situation } = briefing;
  const post = postMeant(briefing);
  const corrects = post && (isCorrection(text) || corrected(post.title, text) !== post.title);
  if (changesIn(text).length === 0 && !corrects) {
    if (/^(?:please )?change (?:the|its) time\W*$/i.test(text))
      return say('Say, for example, "move it to Friday at 9".');
    return /^(?:please )?(?:make (?:it|the|them|this)|more|less|change|add|remove|rewrite)\b/i.test(text)
      ? say(CHANGES_POSSIBLE)
      : undefined;
  }
  if (!post)
    return say(
      situation.post_count === 0
        ? "There is no draft to change."
        : 'Which post? Say, for example, "make post 12 shorter".',
    );
  const named = findPlatforms(text.replace(/["“][^"”]*["”]/g, "")).filter((platform) =>
    post.platforms.includes(platform),
  );
  return call("revise_post", {
    post_id: post.id,
    feedback: text,
    platform: named.length === 1 ? named[0] : undefined,
  });
}

function answerQuestion({ text, situation }: Briefing): Move | undefined {
  if (
    /\b(?:waiting|pending|status|to review|scheduled|(?:when|what).*\bgo(?:es|ing)? out|my (?:posts|drafts)|(?:any|which|what) (?:posts|drafts))\b/i.test(
      text,
    )
  ) {
    return say(describeStatus(situation));
  }
  return /\b(?:clients|customers|businesses)\b/i.test(text) ? say(describeClients(situation)) : undefined;
}

function chat({ text, situation }: Briefing): Move | undefined {
  if (/^(?:thanks|thank you|cheers)\b/i.test(text)) return say("You are welcome.");
  if (/^(?:help(?: me)?|what can you do|how does (?:this|it) work)\W*$/i.test(text))
    return say(`I write posts for you to approve. ${EXAMPLE}\n\n${BASIC_MODE_NOTICE}`);
  if (!GREETING.test(text) && situation.client_count > 0) return undefined;
  if (situation.client_count > 0) return say("Welcome back. What would you like to announce?");
  return say(`Hello, I am Aimee. ${BASIC_MODE_NOTICE}\n\n${QUESTIONS.business}`);
}
