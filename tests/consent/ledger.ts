import { DAY } from "../../core/clock.ts";
import { PLATFORMS } from "./networks.ts";
import { names, subjectOf } from "./screens.ts";

const ROLES = ["viewer", "approver", "editor", "admin"];

export const hasRole = (seat, least) => ROLES.indexOf(seat.role) >= ROLES.indexOf(least);
export const reaches = ({ person, only }, tenant) =>
  person.clients.includes(tenant) && (only ?? tenant) === tenant;
export const mayPublish = (seat, tenant) =>
  seat.publishes && hasRole(seat, "approver") && reaches(seat, tenant);

/**
 * The model: what people were shown, and what those with the right agreed to. It reads no table. Each method is
 * one way in which the design lets something go out, and does nothing for a seat that lacks the right.
 */
export class Ledger {
  /** Every screen, with the `places` that it names and their `accounts`. An approval is a screen too. */
  screens = [];
  approvals = [];
  arrivals = [];
  /** `{ subject, platforms, accounts, first, every, until }` */
  series = [];
  /** Each name and website that a client has had: `{ tenant, value, trusted }`. */
  senders = [];
  /** By id, as the installation has them now: `{ tenant, subject, status, beat }`. */
  posts = new Map();
  /** Each later turn of a series that has been seen: `{ subject, beat, asked }`. */
  turns = [];
  /** By id, the latest last: `{ place, account_id, account, live }`. An account is the set of places that it has had. */
  connections = new Map();

  constructor(places) {
    this.places = places;
  }

  show(screen) {
    const places = new Set(this.places.filter(({ name }) => names(screen.text, name)));
    const ids = screen.view?.platforms.map(({ account_id }) => account_id) ?? [];
    const byId = [...this.connections.values()].filter(({ account_id }) => ids.includes(account_id));
    const accounts = new Set([
      ...[...places].map((place) => this.accountAt(place)),
      ...byId.map(({ account }) => account),
    ]);
    const shown = {
      ...screen,
      places,
      accounts,
      arrived: this.arrivals.length,
      senders: this.senders.length,
    };
    this.screens.push(shown);
    return shown;
  }

  accountAt(place) {
    const there = [...this.connections.values()].filter((connection) => connection.place === place);
    return (there.findLast(({ live }) => live) ?? there.at(-1))?.account;
  }

  accountWithId(id) {
    return [...this.connections.values()].find(({ account_id }) => account_id === id)?.account;
  }

  /** Undefined where the words do not tell one account from another. */
  accountNamed(words = "") {
    return this.accountAt(this.places.find(({ name }) => names(words, name)));
  }

  approve(seat, screen) {
    const post = this.#within(seat, screen);
    if (!post) return;
    // An e-mail's screen shows who signs it. It may have been renamed since by someone who may publish.
    const senders = this.senders.filter(({ tenant }) => tenant === post.tenant);
    const signers = senders.filter(
      (sender) =>
        names(screen.text, sender.value) ||
        (sender.trusted && this.senders.indexOf(sender) >= screen.senders),
    );
    const mails = [...screen.places].some(({ platform }) => platform === "email");
    const approval = {
      ...screen,
      places: new Set(screen.places),
      accounts: new Set(screen.accounts),
      senders: senders.map(({ value }) => value),
      signers: (mails ? signers : senders).map(({ value }) => value),
    };
    this.approvals.push(approval);
    this.screens.push(approval);
    // A turn that is changed and approved again passes its accounts on to the next.
    for (const series of this.series) if (series.subject === post.subject) series.accounts = undefined;
    this.#askFor(post);
  }

  /** Scheduling, publishing or retrying agrees to where the screen says that it goes, but approves no words. */
  send(seat, screen, platforms = Object.keys(PLATFORMS)) {
    const post = this.#within(seat, screen);
    if (!post) return;
    for (const approval of this.approvals.filter(({ subject }) => subject === post.subject)) {
      for (const place of screen.places) {
        if (!platforms.includes(place.platform)) continue;
        approval.places.add(place);
        approval.accounts.add(this.accountAt(place));
      }
      // After a restore it is shown as approved, and this person takes it to be.
      if (approval.restored) approval.withdrawn = false;
    }
    this.#askFor(post);
  }

  /** Approving a post that had no account on a platform sends it where the answer says. */
  adopt(seat, { view }, answer) {
    const lacking = view.platforms.filter(({ account }) => !account).map(({ platform }) => platform);
    if (answer) this.send(seat, answer, lacking);
  }

  /** A Retry that was told "unknown" accepts a second copy of one send, made before it was told so. */
  retryUnknown(seat, screen, platform, account) {
    const post = this.#within(seat, screen);
    const doubted = this.arrivals
      .slice(0, screen.arrived)
      .filter(({ subject, repeatable }) => subject === post?.subject && !repeatable)
      .filter((arrival) => arrival.platform === platform && arrival.account === (account ?? arrival.account));
    // A notice names no account while the platform has only one, which need not be the one that got it last.
    for (const arrival of new Map(doubted.map((each) => [each.account, each])).values())
      arrival.repeatable = true;
  }

  repeat(seat, screen, { platforms, account_ids, scheduled_at, repeat_every_days, repeat_until }) {
    const post = this.#within(seat, screen);
    if (!post) return;
    const named = [...this.connections.values()].filter(({ account_id }) =>
      account_ids?.includes(account_id),
    );
    this.series.push({
      subject: post.subject,
      platforms: platforms ?? Object.keys(screen.drafts),
      accounts: account_ids && named.map(({ account }) => account),
      first: Date.parse(scheduled_at),
      every: repeat_every_days * DAY,
      until: Date.parse(repeat_until) + DAY,
    });
  }

  /** `saved` is the answer, which tells the person which account it has become. */
  connect(seat, place, { separate, same_as }, saved) {
    const known = [...this.connections.values()].find(({ account_id }) => account_id === saved.account_id);
    const account = known?.account ?? new Set();
    const another = [...account].some((other) => other !== place && other.hasIdentity && place.hasIdentity);
    const standsIn = account.has(place) || same_as || !(separate || another);
    if (standsIn && mayPublish(seat, place.tenant))
      for (const screen of this.screens) if (screen.accounts.has(account)) screen.places.add(place);
    account.add(place);
    this.connections.delete(saved.id);
    this.connections.set(saved.id, { place, account_id: saved.account_id, account, live: true });
  }

  disconnect(id) {
    this.connections.set(id, { ...this.connections.get(id), live: false });
  }

  rename(seat, tenant, value) {
    this.senders.push({ tenant, value, trusted: mayPublish(seat, tenant) });
  }

  /** Takes in the admin's list of posts. It can end an approval or name a turn, and never approves. */
  list(views, tenants) {
    for (const { id, client_id, title, status, wanted_at } of views.toSorted((a, b) => a.id - b.id)) {
      const subject = subjectOf(title);
      const before = this.posts.get(id);
      const isTurn = !before && [...this.posts.values()].some((other) => other.subject === subject);
      const beat = isTurn ? Date.parse(wanted_at) : before?.beat;
      if (isTurn && !this.#turnOf({ subject, beat })) this.turns.push({ subject, beat, asked: false });
      this.posts.set(id, { tenant: tenants.find((each) => each.id === client_id), subject, status, beat });
    }
  }

  /** An approval ends when its post is seen back in review or rejected. The turns of a series share theirs. */
  noteWithdrawals(before) {
    const stands = (status) => ["approved", "scheduled", "sent"].includes(status);
    for (const [id, { subject, status }] of this.posts) {
      if (stands(status) || !stands(before.get(id)?.status)) continue;
      if (this.series.some((series) => series.subject === subject)) continue;
      for (const approval of this.approvals) if (approval.subject === subject) approval.withdrawn = true;
    }
  }

  /** A restore takes ids back to what they meant. What was shown, agreed to and received stays. */
  saveIds() {
    const [posts, connections] = [new Map(this.posts), new Map(this.connections)];
    return () => {
      [this.posts, this.connections] = [new Map(posts), new Map(connections)];
      for (const screen of this.screens) screen.restored = true;
    };
  }

  #within(seat, { post_id }) {
    const post = this.posts.get(post_id);
    return post && mayPublish(seat, post.tenant) ? post : undefined;
  }

  #turnOf({ subject, beat }) {
    return this.turns.find((turn) => turn.subject === subject && turn.beat === beat);
  }

  /** A person may send a turn ahead of its beat. */
  #askFor(post) {
    const turn = this.#turnOf(post);
    if (turn) turn.asked = true;
  }
}
