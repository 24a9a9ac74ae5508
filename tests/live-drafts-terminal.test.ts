import { PassThrough, Writable } from "node:stream";
import xterm from "@xterm/headless";
import { expect, onTestFinished, test } from "vitest";
import { chatInTerminal } from "../channels/terminal/chat.ts";
import { hold } from "./support/held-stream.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio();

const ASK = "Write a post for Facebook and LinkedIn about our spring menu";

/** The chat in a terminal emulator, or with `isTTY` false on pipes. */
function chat({ columns = 50, rows = 14, isTTY = true } = {}) {
  const emulator = new xterm.Terminal({ cols: columns, rows, convertEol: true, allowProposedApi: true });
  let raw = "";
  const write = (bytes, _, done) => {
    raw += bytes;
    emulator.write(bytes, done);
  };
  const input = Object.assign(new PassThrough(), { isTTY });
  const output = Object.assign(new Writable({ write }), { isTTY, columns, rows });
  const { id, name, role } = s.user.user;
  const ctx = { ...s.app.runtime, actor: { user_id: id, name, role, token_id: null }, channel: "terminal" };
  const ended = chatInTerminal(ctx, { input, output, conversation: "main", beforeTurn: async () => true });
  onTestFinished(() => void input.end());
  const from = (first) => {
    const buffer = emulator.buffer.active;
    const lines = Array.from({ length: buffer.length }, (_, at) => buffer.getLine(at)).slice(first);
    return lines.map((line) => `${line.isWrapped ? "" : "\n"}${line.translateToString(true)}`).join("");
  };
  const screen = () => from(-rows);
  return {
    input,
    ended,
    screen,
    raw: () => raw,
    scrollback: () => from(0),
    shows: (pattern) => eventually(() => expect(screen()).toMatch(pattern)),
  };
}

test("long drafts stay within the window under their marks, and leave nothing behind the card", async () => {
  const verdicts = hold();
  const text = `Spring\u001b]0;owned\u0007 is\u009b2J here. ${"Lemon tart 茶 by the river. ".repeat(40)}The end.`;
  s.script({ creator: () => ({ json: { text } }), critic: () => verdicts.opened });
  const terminal = chat();
  terminal.input.write(`${ASK}\r`);
  await terminal.shows(/Facebook · Not checked yet\n│ Spring.*LinkedIn · Not checked yet\n│ Spring/s);
  expect(terminal.screen()).not.toContain("Approve");
  verdicts.open();
  await terminal.shows(/\[1\] Approve/);
  expect(terminal.scrollback()).not.toMatch(/Not checked|Checked|│/);
  expect(terminal.scrollback().match(/is2J here/g)).toHaveLength(2);
  expect(terminal.scrollback()).toContain(`You: ${ASK}`);
  for (const control of ["\u001b]", "\u0007", "\u009b"]) expect(terminal.raw()).not.toContain(control);
});

test('"approve" and "1", typed while the drafts are showing, approve nothing', async () => {
  const verdicts = hold();
  s.script({ critic: () => verdicts.opened });
  const terminal = chat({ columns: 100, rows: 40 });
  terminal.input.write(`${ASK}\r`);
  await terminal.shows(/LinkedIn · Not checked yet\n│ Fresh news/);
  terminal.input.write("1\rapprove\rye");
  const messages = async () => (await s.user.call("list_messages", { conversation_id: "main" })).items;
  await eventually(async () => expect(await messages()).toHaveLength(2));
  verdicts.open();
  await terminal.shows(/Approve it\?.*You: ye\s*$/s);
  expect(terminal.scrollback()).toMatch(
    /\[1\] Approve.*You: 1\n.*pressed none.*You: approve\n.*was not ready/s,
  );
  expect(terminal.scrollback()).not.toContain("Not checked");
  const { post_id } = (await messages())[0].card;
  expect((await s.user.post(post_id)).status).toBe("pending_review");
  terminal.input.write("s\r");
  await terminal.shows(/is approved/);
});

test("piped, a script gets each draft once and no escape codes, and its lines wait their turn", async () => {
  const terminal = chat({ isTTY: false });
  terminal.input.end(`${ASK}\napprove\n`);
  await terminal.ended;
  await eventually(() => expect(terminal.raw()).toMatch(/is approved.*\nYou: \n$/s));
  const [asked] = terminal.raw().split("You: approve\n");
  expect(asked.match(/Fresh news on Facebook/g)).toHaveLength(1);
  expect(terminal.raw()).not.toContain("Not checked");
  expect(terminal.raw()).not.toContain("\u001b");
});
