import { setTimeout as sleep } from "node:timers/promises";
import type { LiveEvent, ToolOutput } from "../api/contract.ts";
import { one } from "../core/db.ts";
import { watchEvents } from "./events.ts";
import { type Figure, inTurn, median, ms, percentile, timed, times } from "./figures.ts";
import type { Rig, Subject } from "./rig.ts";

type Turn = ToolOutput<"send_message">;

export interface Talker {
  token: string | undefined;
  say(text: string): Promise<Turn>;
  /** Asks for a post for three platforms. */
  draft(): Promise<Turn>;
  press(buttonId: string): Promise<Turn>;
}

let talkers = 0;

/** One conversation. With Aimee it is that of an editor with a client of their own. */
export async function talker(subject: Subject, isAimee = true): Promise<Talker> {
  const number = ++talkers;
  let [clientId, token]: [number, string | undefined] = [1, undefined];
  if (isAimee) {
    clientId = (
      await subject.call("create_client", {
        name: `Café ${number}`,
        description: "A small café by the river.",
        max_unsent_posts: 100_000,
      })
    ).id;
    const user = await subject.call("create_user", {
      name: "Editor",
      email: `${number}@example.com`,
      role: "editor",
      client_ids: [clientId],
    });
    ({ token } = await subject.call("create_api_token", { user_id: user.id }));
  }
  const say = (text: string): Promise<Turn> =>
    subject.call("send_message", { text, conversation_id: `chat-${number}` }, token);
  return {
    token,
    say,
    press: (button_id) => subject.call("press_button", { button_id }, token),
    async draft() {
      const turn = await say(`For client ${clientId}: our spring menu is here, with a terrace by the river`);
      if (isAimee && turn.replies[0]?.card?.drafts.filter(({ issues }) => issues.length === 0).length !== 3)
        throw new Error(`No passing card: ${turn.replies[0]?.text}`);
      return turn;
    },
  };
}

/** Measures Aimee and then the baseline, each alone on the machine and warmed up. */
async function onBoth<T>(
  rig: Rig,
  measure: (subject: Subject, newTalker: () => Promise<Talker>) => Promise<T>,
): Promise<[aimee: T, baseline: T]> {
  const run = async (isAimee: boolean): Promise<T> => {
    const subject = await (isAimee ? rig.aimee() : rig.baseline());
    rig.model.delayMs = 0;
    await inTurn(15, async () => inTurn(10, (await talker(subject, isAimee)).draft));
    const result = await measure(subject, () => talker(subject, isAimee));
    await rig.started.run();
    return result;
  };
  return [await run(true), await run(false)];
}

export async function latency(rig: Rig): Promise<Figure[]> {
  const [aimee, baseline] = await onBoth(rig, async (subject, newTalker) => {
    const { draft, token } = await newTalker();
    // The baseline has no events, and no token.
    const events = token ? await watchEvents(subject, token) : undefined;
    rig.model.delayMs = 500;
    const turns = await inTurn(15, () =>
      Promise.all([timed(draft), timed(async () => events?.next(hasWords))]),
    );
    events?.close();
    return { card: median(turns.map(([card]) => card)), words: median(turns.map(([, words]) => words)) };
  });
  rig.model.delayMs = 0;
  return [
    {
      measure: "Message to card, model at 500 ms a call",
      result: `${ms(aimee.card)}, ${times(aimee.card / 1500)} (baseline ${times(baseline.card / 1500)})`,
      target: "1.10× of 1,500 ms",
      met: aimee.card <= 1650,
    },
    {
      measure: "Message to the first words of a draft",
      result: `${ms(aimee.words)}, ${times(aimee.words / 1000)}`,
      target: "1.10× of 1,000 ms",
      met: aimee.words <= 1100,
    },
  ];
}

/** A `passed` may be the last turn's, since no card waits for it. */
function hasWords(event: LiveEvent): boolean {
  return event.type === "draft" && event.state !== "passed" && event.text !== "";
}

/** Every value of every table as Postgres stores it, compressed, with 24 bytes a row and without indexes. */
async function storedBytes({ sql }: Subject): Promise<number> {
  const { query } = await one(sql<{ query: string }[]>`
    select string_agg(format('(select coalesce(sum(24 + %s), 0) from %s)', sizes, name), ' + ') as query from (
      select c.oid::regclass as name, string_agg(format('coalesce(pg_column_size(%I), 0)', attname), ' + ') as sizes
      from pg_class c join pg_attribute on attrelid = c.oid and attnum > 0 and not attisdropped
      where relkind = 'r' and relnamespace = 'public'::regnamespace group by c.oid) tables`);
  return (await one(sql.unsafe<{ bytes: number }[]>(`select ${query} as bytes`))).bytes;
}

export async function longConversation(rig: Rig): Promise<Figure[]> {
  const [aimee, baseline] = await onBoth(rig, async (subject, newTalker) => {
    const { draft } = await newTalker();
    const early = await inTurn(195, () => timed(draft));
    const before = await storedBytes(subject);
    const late = await inTurn(9, () => timed(draft));
    const kilobytes = ((await storedBytes(subject)) - before) / 9 / 1000;
    return { at10: median(early.slice(5, 14)), at200: median(late), kilobytes };
  });
  const { at10, at200, kilobytes } = aimee;
  const share = Math.round(baseline.kilobytes / kilobytes);
  return [
    {
      measure: "Turn 200 against turn 10, instant model",
      result: `${ms(at200)} against ${ms(at10)}, ${times(at200 / at10)}`,
      target: "1.2×",
      met: at200 <= 1.2 * at10,
    },
    {
      measure: "Turn 200 against the baseline's",
      result: `${ms(at200)} against ${ms(baseline.at200)}, ${times(at200 / baseline.at200)}`,
      target: "0.5×",
      met: at200 <= baseline.at200 / 2,
    },
    {
      measure: "Stored for turn 200",
      result: `${Math.round(kilobytes)} KB, 1/${share} of ${Math.round(baseline.kilobytes).toLocaleString("en")} KB`,
      target: "60 KB and 1/40",
      met: kilobytes <= 60 && share >= 40,
    },
  ];
}

export async function throughput(rig: Rig): Promise<Figure[]> {
  const [aimee, baseline] = await onBoth(rig, async (_, newTalker) => {
    const all = await inTurn(100, newTalker);
    return 3000 / ((await timed(() => Promise.all(all.map(({ draft }) => inTurn(30, draft))))) / 1000);
  });
  return [
    {
      measure: "Draft turns a second, 100 conversations of 30",
      result: `${aimee.toFixed(1)} (baseline ${baseline.toFixed(1)})`,
      target: "the baseline's",
      met: aimee >= baseline,
    },
  ];
}

export async function buttons(rig: Rig): Promise<Figure[]> {
  const subject = await rig.aimee();
  const [own, others] = [await talker(subject), await inTurn(100, () => talker(subject))];
  const cards = await inTurn(100, own.draft);
  let release = (): void => undefined;
  rig.model.hold = new Promise((resolve) => {
    release = resolve;
  });
  const slow = Promise.all(others.map(({ draft }) => draft()));
  while (rig.model.waiting < 100) await sleep(50);
  const presses = await inTurn(100, (at) =>
    timed(() => own.press(cards[at]?.replies[0]?.buttons[0]?.id ?? "")),
  );
  const statuses = await inTurn(100, () => timed(() => own.say("/status")));
  release();
  await slow;
  const [press, status] = [percentile(presses, 0.95), percentile(statuses, 0.95)];
  const result = `Approve ${ms(press)}, /status ${ms(status)}`;
  return [
    {
      measure: "p95 while 100 turns wait on the model",
      result,
      target: "100 ms",
      met: Math.max(press, status) < 100,
    },
  ];
}
