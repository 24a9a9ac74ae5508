import { PLATFORMS } from "./networks.ts";

// A screen is what somebody had before their eyes of one post. All that is not on it, they have not seen.
// { post_id, title, text, drafts: { platform: { content, fields } }, pictures: their descriptions }

/** A post keeps the first word of its title for life, through restores and through the turns of a series. */
export const subjectOf = (title) => /[A-Z][a-z]+\d+/.exec(title)?.[0];

function draftsIn(drafts, isShown = (_words) => true) {
  const shown = drafts.filter(({ content }) => isShown(content));
  return Object.fromEntries(
    shown.map(({ platform, content, fields }) => [
      platform,
      { content, fields: Object.values(fields).filter(isShown) },
    ]),
  );
}

/** A post as the API gives it. The client's other accounts are in it too, but not as where it goes. */
export function screenOfView(view) {
  const { account_choices: _, ...shown } = view;
  const text = JSON.stringify(shown);
  return {
    view,
    post_id: view.id,
    subject: subjectOf(view.title),
    text,
    drafts: draftsIn(view.platforms),
    pictures: view.media.map(({ alt }) => alt),
  };
}

/** A card, or a notice or question, which names its post and shows no draft. */
export function screenOfReply({ card, text: markdown }) {
  const text = markdown.replaceAll("\\", "");
  const isShown = (words) => text.includes(words);
  if (!card) return { post_id: Number(/post (\d+)/i.exec(text)?.[1]), text, drafts: {}, pictures: [] };
  return {
    post_id: card.post_id,
    subject: subjectOf(card.title),
    text,
    drafts: draftsIn(card.drafts, isShown),
    pictures: card.media.map(({ alt }) => alt).filter(isShown),
  };
}

const FIELD = /^(?:Subject|Preheader|Call to action|Link|First comment): (.*)/;

export function screenOfReviewPage(html, post_id) {
  const text = html.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const all = (pattern) => [...text.matchAll(pattern)].map(([, ...groups]) => groups);
  const drafts = all(/<h2>([^<]*)<\/h2><p class="verbatim">([^<]*)/g).map(([label, draft]) => {
    const lines = draft.split("\n").filter(Boolean);
    const content = lines.filter((line) => !FIELD.test(line)).join("\n");
    const platform = Object.keys(PLATFORMS).find((name) => PLATFORMS[name] === label);
    return [platform, { content, fields: lines.flatMap((line) => FIELD.exec(line)?.[1] ?? []) }];
  });
  return {
    post_id,
    subject: subjectOf(all(/<h1>([^<]*)/g)[0]),
    text,
    drafts: Object.fromEntries(drafts),
    pictures: all(/<img [^>]*alt="([^"]*)"/g).flat(),
    form: Object.fromEntries(all(/type="hidden" name="(\w+)" value="([^"]*)"/g)),
  };
}

/** Whether the text has this name, and not merely a longer one that begins with it. */
export function names(text, name) {
  return text
    .split(name)
    .slice(1)
    .some((after) => !/^\d/.test(after));
}
