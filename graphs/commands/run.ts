import { understandRequest } from "../../agents/basic/request.ts";
import type { Focus } from "../../agents/memory.ts";
import { SLASH_COMMANDS } from "../../domain/conversations/commands.ts";
import { describeClients, describeStatus, literal } from "../../domain/conversations/overview.ts";
import { loadSituation, type Situation } from "../../domain/conversations/situation.ts";
import { BASIC_MODE_NOTICE } from "../../domain/settings/model.ts";
import type { NodeScope } from "../recording/node.ts";
import type { Step } from "../recording/step.ts";
import { focusOf, focusOn, type Turn, type TurnUpdate, withContext } from "../supervisor/state.ts";
import { answer, press } from "./buttons.ts";
import { decideTyped } from "./decisions.ts";
import { type Effect, saying, viaTool } from "./effect.ts";
import { offerReply } from "./inbox.ts";
import { describeMedia, planMedia } from "./media.ts";
import { type Command, readCommand } from "./read.ts";
import { explainRefusal, showPost } from "./review.ts";
import { changeTime } from "./time.ts";
import { answerSetup, forClient, startSetup, welcome } from "./welcome.ts";

const HELP = [
  'Tell me what to announce, such as "Write a post for Instagram and X about our spring menu". ' +
    'I write it, have it checked, and show it to you. Then say "make it shorter", "approve", "approve 12", "move it to Friday at 9" or "approve all". ' +
    'You can also send me pictures, or say "Remember that…" to set a rule.\n',
  ...Object.entries(SLASH_COMMANDS).map(([name, purpose]) => `- **/${name}**: ${purpose}`),
].join("\n");

/** The supervisor's node for buttons, slash commands and typed answers. It calls no model. */
export async function command(turn: Turn, { step }: NodeScope<undefined>): Promise<TurnUpdate> {
  const read = readCommand(turn);
  if (!read) throw new Error("The turn holds no command.");
  const focus = focusOf(turn);
  const effect = await perform(step, read, focus);
  const { replies = [], orders = [], post_ids = [], awaiting = null, settlement = null, guide } = effect;
  return {
    focus: read.name === "new" ? {} : { ...focusOn(focus, effect.focus?.client_id), ...effect.focus },
    awaiting,
    ...(read.name === "new" && { setup: null }),
    ...(guide && { setup: { client_id: guide, asks: 0, voice: null } }),
    orders: withContext(orders, turn),
    tally: { ...turn.tally, replies: [...turn.tally.replies, ...replies], post_ids, settlement },
  };
}

async function perform(step: Step, command: Command, focus: Focus): Promise<Effect> {
  const situation = (text = ""): Promise<Situation> =>
    step.load("situation", (ctx) => loadSituation(ctx, text, focus.client_id));
  const withMode = async (effect: Effect): Promise<Effect> => {
    const [first, ...rest] = effect.replies ?? [];
    if (!first || !(await step.isBasicMode())) return effect;
    return { ...effect, replies: [{ ...first, text: `${first.text}\n\n${BASIC_MODE_NOTICE}` }, ...rest] };
  };
  switch (command.name) {
    case "start":
      return withMode(welcome(await situation(), focus));
    case "help":
      return withMode(saying(HELP));
    case "status":
      return withMode(describeOpenPosts(await situation()));
    case "show":
      return showPost(step, command.post_id);
    case "clients":
      return saying(describeClients(await situation()));
    case "new":
      return saying(
        "A fresh start. Your clients and posts are as they were. What would you like to announce?",
      );
    case "draft": {
      const request = understandRequest(command.text, await situation(command.text), focus);
      return "question" in request
        ? saying(request.question)
        : viaTool(step, "generate_content", request, () => ({}));
    }
    case "setup":
      return forClient(command.text, await situation(command.text), focus, (clientId) =>
        startSetup(step, clientId),
      );
    case "setup_answer":
      return answerSetup(step, command);
    case "remember": {
      const rule = command.rule.replace(/^./u, (letter) => letter.toUpperCase());
      const saved = (client_id: number): Effect => ({
        ...saying(`I have saved that as a voice rule: ${literal(rule)}`),
        focus: { client_id },
      });
      return forClient(command.text, await situation(command.text), focus, (client_id) =>
        viaTool(step, "add_brand_voice", { client_id, rule }, () => saved(client_id)),
      );
    }
    case "unknown":
      return saying("I do not know that command. /help lists the ones I do.");
    case "press":
      return press(step, command.reply_id, command.action);
    case "answer":
      return answer(step, command.yes);
    case "decide":
      return decideTyped(step, command, focus.client_id);
    case "feedback": {
      const { post_id, revision, platform } = command.on;
      const change = { post_id, revision, platform, feedback: command.text };
      return viaTool(step, "revise_post", change, () => ({}), explainRefusal(step, post_id));
    }
    case "time":
      return changeTime(step, command.post_id, command.text);
    case "inbox_reply":
      return offerReply(command);
    case "describe_media":
      return describeMedia(step, command.words, focus);
    case "plan_media":
      return planMedia(step, command.when, focus);
    case "keep_media":
      return saying("It stays in the library for whenever you want it.");
    case "never_mind":
      return saying("All right, I have left it as it is.");
  }
}

/** With a button for each, since in a chat app the list is the only way to an older card. */
function describeOpenPosts(situation: Situation): Effect {
  const buttons = situation.posts.slice(-6).map(({ id, revision }) => ({
    label: `See post ${id}`,
    action: { type: "show" as const, post_id: id, revision },
  }));
  return { replies: [{ text: describeStatus(situation), buttons }] };
}
