import { createInterface } from "node:readline";
import { AppError, Invalid } from "../../core/errors.ts";
import type { Context } from "../../domain/context.ts";
import { listMessages } from "../../domain/conversations/history.ts";
import { type Received, receivePress, receiveText } from "../../domain/conversations/inbox.ts";
import { LiveDrafts } from "../../domain/conversations/live-drafts.ts";
import type { ReplyView } from "../../domain/conversations/reply.ts";
import { turnOutcome } from "../../domain/runs/wait.ts";
import { BASIC_MODE_NOTICE, modelSettings } from "../../domain/settings/model.ts";
import { painter, printable, renderButtons, renderReply } from "./render.ts";
import { type Output, Screen } from "./screen.ts";

export interface Terminal {
  input: NodeJS.ReadableStream & { isTTY?: boolean };
  output: Output;
  conversation: string;
  clientId?: number;
  /** Called before each message, to make sure that something will answer it. */
  beforeTurn(): Promise<unknown>;
}

const QUIT = /^\/(?:quit|exit)$/i;

/** Chats until the input ends. A number on its own presses that button. */
export async function chatInTerminal(ctx: Context, terminal: Terminal): Promise<void> {
  const { input, output, conversation, clientId } = terminal;
  const paint = painter(output.isTTY === true);
  const prompt = paint("green", "You: ");
  let buttons: ReplyView["buttons"] = [];
  const render = (replies: ReplyView[]): string => {
    buttons = replies.flatMap((reply) => (reply.outcome ? [] : reply.buttons));
    return [
      ...replies.map((reply) => `\n${paint("magenta", "Aimee:")} ${renderReply(reply, paint)}`),
      buttons.length > 0 ? `\n${renderButtons(buttons, paint)}\n` : "",
    ].join("\n");
  };
  const send = async (text: string, ahead = false): Promise<Received> => {
    const isNumber = /^\d+$/.test(text);
    if (isNumber && ahead)
      throw new Invalid("That was typed before the buttons were there, so I pressed none.");
    const button = isNumber ? buttons[Number(text) - 1] : undefined;
    await terminal.beforeTurn();
    return button
      ? receivePress(ctx, button.id)
      : receiveText(ctx, { name: conversation }, { text, client_id: clientId });
  };

  output.write(
    `${paint("dim", "Type to Aimee. /help lists commands, a number presses a button, and /quit leaves.")}\n`,
  );
  const { source, problem } = await modelSettings(ctx);
  if (source === "none") output.write(`${paint("yellow", BASIC_MODE_NOTICE)}\n`);
  if (problem) output.write(`${paint("yellow", problem)}\n`);
  const [last] = (await listMessages(ctx, conversation, { limit: 1 })).items;
  output.write(`${render(last?.from === "aimee" ? [last] : [])}\n`);

  const lines = createInterface({ input, output, prompt });
  const screen = output.isTTY && process.env.TERM !== "dumb" ? new Screen(output, lines, paint) : null;
  const print = (text: string, drafts?: []): void =>
    screen ? screen.draw(`${text}\n`, drafts) : void output.write(`${text}\n`);
  const unsubscribe = ctx.bus.subscribe((event) => {
    const ours =
      event.type === "progress" &&
      event.user_id === ctx.actor.user_id &&
      event.conversation_id === conversation;
    if (ours) print(paint("dim", `  ${printable(event.text)}`));
  });
  let awaited: number | undefined;
  const drafts = new LiveDrafts(ctx.bus);
  drafts.subscribe(({ run_id }) => run_id === awaited && screen?.draw("", drafts.of(run_id)));

  const answer = async (text: string, sent?: Promise<Received>): Promise<void> => {
    try {
      const received = await (sent ?? send(text));
      awaited = received.run_id;
      screen?.draw("", drafts.of(awaited));
      print(render((await turnOutcome(ctx, received, true)).replies), []);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      print(paint("red", error.message), []);
    } finally {
      awaited = undefined;
    }
  };

  // What a person types is sent at once, so that "approve" cannot come to mean a card that is printed later. A script's lines wait their turn.
  const typed: { sent: Promise<Received> | undefined; ahead: boolean }[] = [];
  let sending: Promise<unknown> = Promise.resolve();
  let [open, quitting] = [true, false];
  lines.on("line", (line) => {
    const text = line.trim();
    const ahead = typed.length > 0;
    quitting ||= QUIT.test(text);
    const sent = input.isTTY && text && !quitting ? sending.then(() => send(text, ahead)) : undefined;
    // A refusal is printed in its turn.
    sending = Promise.allSettled([sending, sent]);
    typed.push({ sent, ahead });
    lines.setPrompt("");
    if (ahead) screen?.unecho(line);
  });
  lines.on("close", () => {
    open = false;
  });
  lines.prompt();
  for await (const line of lines) {
    const text = line.trim();
    if (screen ? typed[0]?.ahead : !input.isTTY) print(`${screen ? prompt : ""}${printable(text)}`);
    if (QUIT.test(text)) break;
    if (text) await answer(text, typed[0]?.sent);
    typed.shift();
    if (screen && typed.length > 0) continue;
    lines.setPrompt(prompt);
    if (open) lines.prompt(true);
    else if (!input.isTTY) output.write("You: ");
  }
  lines.close();
  unsubscribe();
  drafts.close();
  output.write("\n");
}
