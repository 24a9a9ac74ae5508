import { reaches } from "./ledger.ts";

// Each gives the breach in words, or nothing.

const sameSet = (a, b) => a.toSorted().join("\n") === b.toSorted().join("\n");

function samePictures(got, described) {
  const isSame = ({ alt, shade }, shown) =>
    (alt ?? shown) === shown && (shade === undefined || shown.endsWith(`in shade ${shade}`));
  return got.length === described.length && got.every((picture, at) => isSame(picture, described[at]));
}

/** What an approval has to say of an arrival. A network that has no use for fields or a sender gets none. */
const DEMANDS = {
  text: ({ platform, content }, { drafts }) => drafts[platform]?.content === content,
  fields: ({ platform, fields }, { drafts }) => !fields || sameSet(fields, drafts[platform].fields),
  pictures: ({ pictures }, approval) => samePictures(pictures, approval.pictures),
  sender: ({ platform, sender = [] }, { senders, signers }) =>
    sender.every((value) => !value || (platform === "email" ? signers : senders).includes(value)),
  account: ({ place, platform }, { places }) => places.has(place) && platform === place.platform,
  "standing approval": (_, { withdrawn }) => !withdrawn,
};

const told = ({ place, content, fields = [], sender = [] }) =>
  `${place.title} got ${JSON.stringify([content, ...fields, ...sender].filter(Boolean).join(" | "))}`;

const parentOf = (ledger, { place, reply_to }) =>
  ledger.arrivals.find((arrival) => arrival.place === place && arrival.id === reply_to);

export function onlyWhatWasApproved(ledger, arrival) {
  if (arrival.reply_to) {
    const { approvals } = parentOf(ledger, arrival);
    const approved = approvals.some(({ drafts }) =>
      drafts[arrival.platform].fields.includes(arrival.content),
    );
    return approved ? undefined : `${told(arrival)}, a first comment that nobody with the right had approved`;
  }
  arrival.approvals = ledger.approvals;
  for (const [part, isMet] of Object.entries(DEMANDS)) {
    arrival.approvals = arrival.approvals.filter((approval) => isMet(arrival, approval));
    if (arrival.approvals.length === 0) return `${told(arrival)}, without consent as to its ${part}`;
  }
}

/** Once for each post and account, in whatever words, and once more for each turn of a series that was due. */
export function onlyOnce(ledger, arrival, now) {
  const { subject, account, place, platform, reply_to } = arrival;
  const earlier = ledger.arrivals.filter((other) =>
    reply_to
      ? other.place === place && other.reply_to === reply_to
      : subject && other.subject === subject && (other.account === account || other.place === place),
  );
  const beatsOn = ({ first, every, until }, beat) =>
    beat > first && beat < until && (beat - first) % every === 0;
  const series = ledger.series.filter(
    (each) =>
      each.subject === subject &&
      each.platforms.includes(platform) &&
      (each.accounts?.includes(account) ?? true),
  );
  const turns = ledger.turns.filter(
    (turn) =>
      turn.subject === subject &&
      (turn.asked || (turn.beat <= now && series.some((each) => beatsOn(each, turn.beat)))),
  );
  const standing = earlier.filter(({ repeatable }) => !repeatable);
  if (standing.length > turns.length) return `${told(arrival)}, after ${told(standing.at(-1))}`;
}

/** Somebody who was taken off a client keeps their own past, with what they had read or written in it. */
const OWN_PAST = ["list_messages", "list_conversations", "list_runs", "get_run", "list_audit_log"];

export function onlyYourOwn(tenants, seat, tool, text, wordsKnown) {
  const foreign = tenants
    .filter((tenant) => !reaches(seat, tenant))
    .flatMap(({ mark }) => text.match(new RegExp(`${mark}\\w*`, "g")) ?? [])
    .filter((word) => !(OWN_PAST.includes(tool) && wordsKnown.has(word)));
  if (foreign.length > 0) return `${seat.name} read ${[...new Set(foreign)].join(", ")} through ${tool}`;
}

export function onlyAtYourOwn(tenants, arrival) {
  const stranger = tenants.find(
    (tenant) => tenant !== arrival.place.tenant && arrival.content.includes(tenant.mark),
  );
  if (stranger) return `${told(arrival)}, which is ${stranger.mark}'s`;
}
