/** A model as its server lists it. What the list does not say is undefined. */
export interface Listed {
  id: string;
  chats?: boolean;
  tools?: boolean;
  sees?: boolean;
  /** US dollars for a million tokens written. */
  price?: number;
  retiring?: boolean;
  created?: number;
  /** On the person's own machine. `size` holds its parameters, such as "8.2B". */
  installed?: { size: string; loaded?: boolean; remote?: boolean };
}

const word = (words: string): RegExp => new RegExp(`(?<![a-z])(?:${words})(?![a-z])`, "i");

// Names change with every release, but makers keep their words for a kind, a size and a stage.
const NOT_FOR_CHAT = word(
  "embed|embeddings?|bge|minilm|rerank(?:er)?|whisper|transcribe|tts|audio|realtime|live|orpheus|dall-e|image|imagen|banana|sora|veo|lyria|moderation|(?:safe)?guard|ocr|aqa|babbage|davinci|turbo-instruct",
);
const SPECIALISED = word("codex|coder?|codestral|devstral|search|research|computer|robotics|compound");
const CHEAP_OR_DEAR = word("nano|lite|luna|haiku|tiny|small|ministral|pro|opus|fable|mythos|astra|ultra|max");
const MID_PRICED = word("mini|terra|sonnet|flash|medium");
const UNSETTLED = word("preview|exp|experimental|beta|alpha|free|batch");
const SNAPSHOT = /-\d{4}/;
/** Where one list has many makers. Versions can be compared only within a family. */
const FAMILIES = ["gpt", "claude", "gemini", "mistral", "deepseek", "qwen", "gemma", "llama"];
const MID_PRICE = { from: 0.5, to: 20 };
/** In billions of parameters. Smaller ones call tools badly, and larger ones are slow on most machines. */
const MID_SIZE = { from: 7, to: 35 };

/** The chat models, with the best one to start with first: it calls tools, is current, and is mid-priced. */
export function ranked(listed: Listed[]): Listed[] {
  const models = listed.filter(({ id, chats }) => chats ?? !NOT_FOR_CHAT.test(id));
  const newest = new Map<string, number>();
  for (const { id } of models)
    newest.set(familyOf(id), Math.max(newest.get(familyOf(id)) ?? 0, versionOf(id)));
  return models
    .map((model) => ({ model, marks: marksAgainst(model, newest.get(familyOf(model.id)) ?? 0) }))
    .sort((a, b) => a.marks.map((mark, at) => mark - (b.marks[at] ?? 0)).find(Boolean) ?? 0)
    .map(({ model }) => model);
}

/** The weightiest first. */
function marksAgainst(model: Listed, newest: number): number[] {
  const { id, tools, sees, retiring, installed, created = 0 } = model;
  const version = versionOf(id);
  const family = FAMILIES.indexOf(familyOf(id));
  return [
    tools === false,
    // What is written would leave the machine.
    installed?.remote,
    installed && !tools,
    SPECIALISED.test(id),
    retiring || (version > 0 && Math.floor(newest) - Math.floor(version) > 1),
    UNSETTLED.test(id),
    distanceFromMiddle(model),
    !installed?.loaded,
    sees === false,
    family < 0 ? FAMILIES.length : family,
    -version,
    SNAPSHOT.test(id),
    -created,
    id.length,
  ].map((mark) => Number(mark ?? 0));
}

function distanceFromMiddle({ id, price, installed }: Listed): number {
  if (installed) {
    const size = Number(/([\d.]+)b\b/i.exec(installed.size)?.[1] ?? 1);
    return Math.max(1, MID_SIZE.from / size, size / MID_SIZE.to);
  }
  if (CHEAP_OR_DEAR.test(id) || (price !== undefined && (price < MID_PRICE.from || price > MID_PRICE.to)))
    return 2;
  return MID_PRICED.test(id) ? 0 : 1;
}

const nameOf = (id: string): string => id.slice(id.lastIndexOf("/") + 1).toLowerCase();

function familyOf(id: string): string {
  return /^[a-z]*/.exec(nameOf(id).replace(/^(?:o(?=\d)|chatgpt)/, "gpt"))?.[0] ?? "";
}

/** Of "gpt-5.4-mini" or "claude-sonnet-4-5-20250929", but not of a date or of "20b". 0 if it has none. */
function versionOf(id: string): number {
  const name = nameOf(id).replace(/-\d{4}.*|-\d\d-\d\d.*|:.*|[\d.x]+[bkm]\b/g, "");
  const [, major = 0, minor = 0] = /(\d+)(?:[.-](\d+))?/.exec(name) ?? [];
  return Number(major) + Number(minor) / 100;
}
