import type { Draft } from "../domain/content/draft.ts";
import { measured } from "../domain/posts/view.ts";
import { type Figure, inTurn, median, ms, timed, times } from "./figures.ts";
import type { Rig, Subject } from "./rig.ts";

/** A piece again and again, numbered so that no two are alike. */
function filled(length: number, piece: (number: number) => string): string {
  let text = "";
  for (let number = 0; text.length + piece(number).length <= length - 10; number++) text += piece(number);
  return text;
}

const thread = (length: number, part: string): string =>
  filled(length, (number) => `${part} ${number}.\n---\n`);
const FIELDS = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`field_${at}`, "字".repeat(2000)]));

/** `unmeasured` is as a revision was stored before it had a length and a bound. */
type Page = Pick<Draft, "platform" | "content"> & {
  fields?: Draft["fields"];
  posts?: number;
  unmeasured?: true;
};

const PAGES: Record<string, () => Page> = {
  "3 older X threads of 197,000 CJK letters": () => ({
    platform: "twitter",
    content: thread(197_000, "字".repeat(2400)),
    posts: 3,
    unmeasured: true,
  }),
  "50 X threads of 25,000 CJK letters": () => ({
    platform: "twitter",
    content: thread(25_000, "字".repeat(2400)),
  }),
  "50 X threads of links in 100 parts": () => ({
    platform: "twitter",
    content: thread(25_000, "cafe.com/a ".repeat(22)),
  }),
  "50 Bluesky drafts of emoji, with 20 fields": () => ({
    platform: "bluesky",
    content: thread(25_000, "👨‍👩‍👧😀".repeat(240)),
    fields: FIELDS,
  }),
  "50 blog posts of 100,000 CJK letters": () => ({
    platform: "blog",
    content: filled(100_000, () => "字".repeat(99)),
  }),
  "50 blog posts of 100,000, full of days": () => ({
    platform: "blog",
    content: filled(100_000, (number) => `Loaf ${number} is baked tomorrow, and sold this Saturday at 9. `),
  }),
};

/** A client with one page of posts, written for another day than they go out on. They go in by SQL, so the app has read none. */
async function addPage({ sql, call }: Subject, page: Page, status: string): Promise<number> {
  const { platform, content, fields = {}, posts = 50, unmeasured } = page;
  const { id: client_id } = await call("create_client", { name: "Café Lune" });
  await inTurn(posts, (number) => {
    const draft = { platform, content: `${client_id}-${number} ${content}`, fields, issues: [] };
    return sql`
      with written as (
        insert into posts (client_id, title, sender, platforms, status, revision, created_at, updated_at)
        values (${client_id}, 'Large', '{"name": "Café", "website": null}', ${[platform]}::text[], ${status}, 1, now(), now()) returning id
      ), revised as (
        insert into revisions (post_id, revision, author, drafts, changed, created_at)
        select id, 1, 'person', ${sql.json([unmeasured ? draft : measured(draft)])}, ${[platform]}::text[], now() from written
      )
      insert into post_versions (post_id, platform, written_for) select id, ${platform}, now() - interval '10 days' from written`;
  });
  return client_id;
}

/** Each page against the same bytes in closed posts, of which nothing is counted or read. */
export async function largeDrafts(rig: Rig): Promise<Figure[]> {
  const subject = await rig.aimee();
  async function read(page: Page, status: string): Promise<{ first: number; later: number }> {
    const client_id = await addPage(subject, page, status);
    const [first = 0, ...later] = await inTurn(10, () =>
      timed(() => subject.call("list_posts", { client_id })),
    );
    return { first, later: median(later) };
  }
  await read(
    { platform: "twitter", content: "Come to cafe.com tomorrow. 字".repeat(200), unmeasured: true },
    "pending_review",
  );
  const figures: Figure[] = [];
  for (const [name, make] of Object.entries(PAGES)) {
    const page = make();
    const carried = await read({ ...page, unmeasured: undefined }, "rejected");
    const { first, later } = await read(page, "pending_review");
    figures.push({
      measure: `A list of ${name}`,
      result: `${ms(later)} against ${ms(carried.later)}, ${times(later / carried.later)}; first ${ms(first)}`,
      target: "2×",
      met: later <= 2 * carried.later,
    });
  }
  return figures;
}
