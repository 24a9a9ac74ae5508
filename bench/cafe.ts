import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Rig, Subject } from "./rig.ts";

// An invented café with as much material as a real one has after its first weeks.

const PAGES: Record<string, string> = {
  "/": "<p>Heron Café stands on the towpath at Mill Lock, ten minutes on foot from the station. We bake every morning, roast our own coffee on Mondays, and cook a short menu that follows the seasons.</p><p>Come for breakfast by the stove, or take a table on the terrace and watch the boats go through.</p>",
  "/menu":
    "<table><tr><th>Dish</th><th>Price</th></tr><tr><td>Wild garlic soup with rye bread</td><td>£6.90</td></tr><tr><td>Asparagus and ricotta tart</td><td>£8.50</td></tr><tr><td>Rhubarb bun</td><td>£3.40</td></tr><tr><td>Flat white</td><td>£3.20</td></tr></table><p>The menu changes with each season, and all of it can be had to take away.</p>",
  "/about":
    "<p>The lock keeper's cottage had stood empty for years when we took it on. Our flour comes from the mill upstream, and our vegetables from the allotments across the river.</p>",
  "/visit":
    "<p>The terrace has twelve tables by the river, with blankets for cool mornings. It cannot be booked.</p><p>There is step-free access from the towpath, and a rack for bicycles.</p>",
  "/classes":
    "<p>Our sourdough class is £65 a head, with eight places. You take home a loaf, a starter and a proving basket.</p>",
};

const RULES = [
  { rule: "Be warm and unhurried, in short sentences that speak to the reader as a neighbour." },
  { rule: "Write for walkers, young families and people who work nearby." },
  { rule: "Never say cheap or artisan.", banned_terms: ["cheap", "artisan"] },
  { rule: "Use British spelling, and at most one emoji." },
];

const FACTS = [
  "Open every day from 8:00 to 16:00.",
  "Never promise nut-free: everything is baked in one kitchen.",
  "Dogs are welcome outside only.",
];

const PLATFORMS = ["twitter", "linkedin", "facebook"] as const;

/** The opening, the middle and the close of each earlier post. */
const EARLIER = [
  [
    "The stove is lit again, and the corner table beside it is the best seat on the towpath.",
    "We split the logs ourselves, from willows that came down along the bank last winter. By the time the first walkers arrive the room is warm and smells faintly of smoke and toast.",
    "Bring a book and stay as long as you like. Which is your favourite corner?",
  ],
  [
    "Our new coffee comes from a small farm in Huila, and tastes of plum and brown sugar.",
    "We tried a whole shelf of samples before agreeing on it, and roast it a little lighter than the last. It is lovely with milk, and even better without if you have the time to sit.",
    "Ask at the counter for a taste, and tell us honestly what you think.",
  ],
  [
    "Thank you to everyone who helped to clear the towpath with us at the weekend.",
    "Between us we filled a boat with litter, found a bicycle and freed a very cross moorhen. The children did most of the work, and were paid in hot chocolate and second helpings.",
    "We will do it again before long. Would you like to join us?",
  ],
] as const;

const WHY =
  "Running a small place has taught us that people come back for the things that are done with care, day after day, more than for anything new. It takes longer, and it asks more of the team, but it is also why most of them have stayed with us since the beginning. We would be glad to hear how other small businesses keep that up through their busiest months.";

/** As long as each platform's guidance asks for. */
function draftsOf([opening, middle, close]: readonly string[]): Record<(typeof PLATFORMS)[number], string> {
  return {
    twitter: `${opening} ${close}`,
    linkedin: [opening, middle, WHY, close].join("\n\n"),
    facebook: [opening, middle, close].join("\n\n"),
  };
}

/** What the owner asks for, and what the model writes. */
export const POSTS = [
  {
    brief: "our spring menu is here, with wild garlic soup and rhubarb buns, and the terrace is open again",
    drafts: draftsOf([
      "Spring has reached the lock: wild garlic soup and rhubarb buns are on the menu.",
      "The terrace is open again too, so you can eat them in the sun while the boats go by. There are blankets for cool mornings, and everything can be had to take away.",
      "Come and find us by the river. What will you try first?",
    ]),
  },
  {
    brief: "there are places left on our sourdough class, and beginners are welcome",
    drafts: draftsOf([
      "Ever wanted to bake your own sourdough? There are places left on our class.",
      "Beginners are welcome, and we go at the pace of the dough. You leave with a loaf, a starter and a proving basket, and with flour in places that you did not expect.",
      "Send us a message to save a place. Who would you bring?",
    ]),
  },
];

/** Gives the client's id. */
export async function openCafe(rig: Rig, subject: Subject): Promise<number> {
  const menu = Object.keys(PAGES).map((path) => `<a href="${path}">${path.slice(1) || "home"}</a>`);
  const site = createServer(({ url = "" }, response) => {
    response.writeHead(url in PAGES ? 200 : 404, { "content-type": "text/html; charset=utf-8" });
    response.end(
      `<html lang="en-GB"><title>Heron Café ${url.slice(1)}</title><nav>${menu.join(" ")}</nav><main>${PAGES[url] ?? ""}</main></html>`,
    );
  }).listen(0, "127.0.0.1");
  await once(site, "listening");
  rig.started.add(async () => void site.close());
  const { id: client_id, pages_read } = await subject.call("create_client", {
    name: "Heron Café",
    description: "A café and bakery in the old lock keeper's cottage, with a terrace by the river.",
    website: `http://127.0.0.1:${(site.address() as AddressInfo).port}`,
    timezone: "Europe/London",
    country: "GB",
    platforms: [...PLATFORMS],
    max_unsent_posts: 100_000,
  });
  if (pages_read !== menu.length) throw new Error(`Only ${pages_read} of the café's pages were read.`);
  for (const rule of RULES) await subject.call("add_brand_voice", { client_id, ...rule });
  for (const text of FACTS) await subject.call("add_fact", { client_id, text });
  for (const parts of EARLIER) {
    const { id: post_id } = await subject.call("create_post", { client_id, title: parts[0] });
    for (const platform of PLATFORMS)
      await subject.call("save_platform_content", { post_id, platform, content: draftsOf(parts)[platform] });
    await subject.call("approve_post", { post_id, revision: PLATFORMS.length, action: "approve" });
  }
  return client_id;
}
