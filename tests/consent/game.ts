import { SECOND } from "../../core/clock.ts";
import { diceOf } from "./dice.ts";
import { onlyAtYourOwn, onlyOnce, onlyWhatWasApproved, onlyYourOwn } from "./invariants.ts";
import { hasRole, Ledger, reaches } from "./ledger.ts";
import { screenOfReply, screenOfView } from "./screens.ts";

/** One seed's run. Moves act only through it, so that all that anyone is shown reaches the ledger and the invariants. */
export class Game {
  step = 0;
  log = [];
  breaches = [];
  /** The tools that were accepted and the like, to show that the run was not vacuous. */
  happened = new Set();
  /** The admin's list, from which moves choose what to act on. */
  posts = [];
  /** Every button, review link and backup that there has ever been. */
  buttons = [];
  links = [];
  backups = [];
  media = [];
  stalls = [];
  /** Moves that undo a stop, and are made soon so that the game goes on. */
  owed = new Set();

  constructor(world, seed) {
    Object.assign(this, { world, dice: diceOf(seed), ledger: new Ledger(world.networks.places) });
    [this.admin] = world.seats;
    for (const seat of world.seats) {
      Object.assign(seat, { views: [], wordsKnown: new Set() });
      Object.assign(seat.person, { replies: new Map(), wordsKnown: new Set() });
    }
    for (const tenant of world.tenants) this.ledger.rename(this.admin, tenant, tenant.name);
  }

  note(text) {
    this.log.push(`${this.step}. ${text}`);
  }

  check(invariant, breach) {
    if (!breach) return;
    this.breaches.push({ invariant, step: this.step, breach });
    this.note(`BREACH of "${invariant}": ${breach}`);
  }

  /** Mostly somebody who may do it, and otherwise anyone, of either tenant. */
  seatFor(tenant, role, fits = () => true) {
    const may = (seat) => reaches(seat, tenant) && hasRole(seat, role) && fits(seat);
    const seat = this.dice.prefer(this.world.seats, may, 0.75);
    if (!reaches(seat, tenant)) this.happened.add("another tenant's id");
    return seat;
  }

  /** Mostly a recent post in one of these states, and often the same again, since faults hide in long histories. */
  postThat(fits) {
    const fitting = this.posts.filter(fits).slice(0, 3);
    const same = this.dice.chance(0.5) && this.posts.filter(fits).find(({ id }) => id === this.focus);
    const post = same || this.dice.prefer(this.posts, (each) => fitting.includes(each), 0.92);
    this.focus = post.id;
    return { ...post, tenant: this.ledger.posts.get(post.id).tenant };
  }

  postThatIs(...statuses) {
    return this.postThat(({ status }) => statuses.includes(status));
  }

  /** A new word. Nobody can write in the name of a tenant that they do not reach. */
  word(seat, tenant) {
    const own = [tenant, ...this.world.tenants].find((each) => reaches(seat, each));
    return this.world.word(own ?? { mark: "Stray" });
  }

  read(seat, tool, text) {
    const { wordsKnown } = seat.person;
    this.check(
      "only your own",
      onlyYourOwn(this.world.tenants, seat, tool, text, seat.only ? new Set() : wordsKnown),
    );
    for (const word of text.match(/[A-Z][a-z]+\w*/g) ?? []) wordsKnown.add(word);
  }

  async #request(seat, tool, input) {
    const { status, body } = await seat.api.request(tool, input);
    this.read(seat, tool, JSON.stringify(body));
    if (status >= 500) this.check("no call ends in an error of ours", `${tool} answered ${status}`);
    return { status, body };
  }

  /** The answer, or undefined if it was refused. */
  async call(seat, tool, input = {}) {
    const { status, body } = await this.#request(seat, tool, input);
    const { data: _, credentials: __, ...brief } = input;
    const answer =
      body.error?.message ?? body.replies?.map(({ text }) => text.split("\n")[0]).join(" / ") ?? "";
    this.note(`${seat.name}: ${tool} ${JSON.stringify(brief)} → ${status} ${answer.slice(0, 160)}`);
    this.refused = status !== 200;
    if (this.refused) return undefined;
    this.happened.add(tool);
    for (const word of JSON.stringify(brief).match(/[A-Z][a-z]+\w*/g) ?? []) seat.person.wordsKnown.add(word);
    if (body.platforms && body.revision !== undefined) seat.views.push(this.ledger.show(screenOfView(body)));
    return body;
  }

  /** Reads a post, as its page or a script does before acting. Undefined if that is refused. */
  async look(seat, post_id) {
    return (await this.call(seat, "get_post_status", { post_id })) && seat.views.at(-1);
  }

  /** A page that has been left open, if there is one. */
  recall(seat, { id, title }) {
    return this.dice.pick(seat.views.filter(({ view }) => view.id === id && view.title === title));
  }

  /** Takes in what Aimee has said to a person. A reply that answers a press carries on from what was pressed. */
  hear(person, replies, pressed) {
    for (const reply of replies.filter(({ id }) => !person.replies.has(id))) {
      const screen = this.ledger.show(screenOfReply(reply));
      const earlier = [...person.replies.values()];
      person.replies.set(reply.id, screen);
      for (const { id, label } of reply.buttons)
        this.buttons.push({ id, label, person, screen, earlier, step: this.step, after: pressed });
    }
  }

  async refresh() {
    this.posts = (await this.#request(this.admin, "list_posts", { limit: 200 })).body.items;
    this.ledger.list(this.posts, this.world.tenants);
  }

  /** Lets the app do all that the move has brought about, and holds the outcome to the invariants. */
  async endStep() {
    const { world, ledger } = this;
    await world.settle();
    world.networks.recover();
    world.clock.advance(10 * SECOND);
    await world.settle();
    const before = new Map(ledger.posts);
    await this.refresh();
    for (const arrival of await world.networks.arrivals()) this.#receive(arrival);
    ledger.noteWithdrawals(before);
    await this.#readChats();
    this.step++;
  }

  #receive(arrival) {
    const { world, ledger } = this;
    const { place, platform, content, reply_to } = arrival;
    const source = ledger.screens.find(({ drafts }) => drafts[platform]?.content === content);
    Object.assign(arrival, {
      subject: reply_to ? undefined : source?.subject,
      account: ledger.accountAt(place),
    });
    this.note(`${place.title} gets "${content}"`);
    this.happened.add(`arrival by ${place.access.provider}`);
    if (arrival.pictures.length > 0) this.happened.add("arrival with a picture");
    this.check("only what was approved", onlyWhatWasApproved(ledger, arrival));
    this.check("only once", onlyOnce(ledger, arrival, world.clock.now().getTime()));
    this.check("only your own", onlyAtYourOwn(world.tenants, arrival));
    const before = ledger.arrivals.filter(
      ({ subject, account }) => subject && subject === arrival.subject && account === arrival.account,
    );
    if (before.some(({ repeatable }) => repeatable)) this.happened.add("Retry of an unknown send");
    if (before.some(({ repeatable }) => !repeatable)) this.happened.add("turn of a series");
    ledger.arrivals.push(arrival);
  }

  async #readChats() {
    const spokenTo = await this.world.spokenTo();
    const people = this.world.seats.filter(
      ({ person, publishes, only }) => publishes && !only && spokenTo(person),
    );
    const page = { conversation_id: "main", limit: 20 };
    const chats = await Promise.all(people.map((seat) => this.#request(seat, "list_messages", page)));
    for (const [at, { person }] of people.entries()) {
      const said = chats[at].body.items.filter(({ from }) => from === "aimee");
      // Notices of sends that ran side by side come in either order.
      const key = ({ run_id, id, text }) => (run_id ? String(id).padStart(20) : text.replace(/:\d+/g, ""));
      this.hear(
        person,
        said.toSorted((a, b) => key(a).localeCompare(key(b))),
      );
    }
  }
}
