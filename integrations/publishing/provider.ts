import type { z } from "zod";
import type { Clock } from "../../core/clock.ts";
import type { ServiceSettings } from "../../core/service-settings.ts";
import type { Login } from "./login.ts";
import type { PictureSearch, PostedPicture } from "./pictures.ts";

declare const passed: unique symbol;

/** Proof that a request has passed the gate. Every method that changes what the public sees must ask for one. */
export interface Passed {
  readonly [passed]: true;
}

/** One approved version, exactly as it must appear. */
export interface Outgoing {
  /** The same on every attempt at this version, and unique across installations. A UUID. */
  delivery_id: string;
  platform: string;
  content: string;
  /** The content as the posts of a thread. One part, unless the provider has `threads`. */
  parts: string[];
  /** Such as `title`, `subject`, `preheader`, `call_to_action`, `board` and `format`. */
  fields: Record<string, string>;
  media: OutgoingMedia[];
  client: { id: number; name: string; website: string | null };
  post_id: number;
}

export interface OutgoingMedia {
  name: string;
  mime: string;
  alt: string | null;
  /** Where a network can fetch it. Null when Aimee has no public address. */
  url: string | null;
  bytes(): Promise<Uint8Array>;
}

export interface Connection<Credentials> {
  credentials: Credentials;
  /** The provider's own id for the account, where one key reaches several. */
  account_id: string | null;
}

export interface Sending<Credentials> extends Connection<Credentials> {
  post: Outgoing;
  /** What earlier attempts noted: a draft's id, an upload's address. */
  notes: Record<string, string>;
  /** Stores notes before the step that depends on them. It throws if this attempt has lost its claim. */
  note(notes: Record<string, string>): Promise<void>;
  /** Call right before the request that makes the post public. If it throws, that request must not be made. */
  commit(): Promise<Passed>;
}

export type SendResult =
  // `caveat` says what is missing from a post that is public all the same, such as the end of a thread.
  | { kind: "sent"; remoteId: string; url?: string; caveat?: string }
  // The provider has the post and has yet to publish it. `lookUp` gives the real result.
  | { kind: "accepted"; remoteId: string }
  // Certainly not published. `account` means that the key or the connection is at fault, not the post.
  // `reconnect` means, beyond that, that the network no longer honours the token or lacks a permission.
  | { kind: "refused"; reason: string; account?: true; reconnect?: true }
  // Certainly not published, and worth trying again. With `begun`, the noted first parts of a thread are public.
  | { kind: "later"; reason: string; retryAt?: Date; begun?: true }
  // The network may have the post already, so this is never resent blindly.
  | { kind: "no-answer"; reason: string };

export type LookUpResult =
  | Extract<SendResult, { kind: "sent" | "accepted" | "refused" }>
  // Not found, or the look-up itself failed. Neither proves that the post is not there.
  | { kind: "unsure"; reason: string; retryAt?: Date }
  // Proved to be an unpublished draft under a noted id, so sending again publishes that same one.
  | { kind: "resumable" };

export interface RemoteAccount {
  account_id: string;
  platform: string;
  name: string;
  healthy: boolean;
}

/** What a post has earned so far. A count that the service does not give is left out. */
export type Metrics = Partial<
  Record<"views" | "likes" | "comments" | "shares" | "saves" | "clicks" | "opens" | "recipients", number>
>;

/** A post that has gone out, with what its attempts noted. */
export interface Published<Credentials> extends Connection<Credentials> {
  platform: string;
  remoteId: string;
  notes: Record<string, string>;
}

export const INBOX_ACTIONS = ["reply", "hide", "unhide", "like", "delete"] as const;
export type InboxAction = (typeof INBOX_ACTIONS)[number];
export type Moderation = Exclude<InboxAction, "reply">;

export interface Author {
  id?: string;
  name?: string;
  verified?: boolean;
  followers?: number;
}

/** Where a comment, mention or message is on its network. */
export interface Place {
  kind: "comment" | "mention" | "message";
  remoteId: string;
  /** The post that it is under, or the other person of a private conversation. */
  thread: string;
  /** The comment that it answers. */
  parent?: string;
  /** It is answered in private. */
  direct?: boolean;
  /** Whatever else the provider needs to act on it. */
  refs?: Record<string, string>;
  author: Author;
}

export interface Heard extends Place {
  text: string;
  writtenAt: Date;
  own: boolean;
  actions: InboxAction[];
  url?: string;
  hidden?: boolean;
}

export interface Profile<Credentials> extends Connection<Credentials> {
  platform: string;
}

/** One pass over an account. A `stamp` is anything that changes when a post or conversation does. */
export interface Reading {
  since: Date;
  /** Call for each request. It throws once the account's share of requests is used up. */
  spend(): Promise<void>;
  /** Reads and stores a whole post or conversation, unless that was done lately under the same stamp. */
  visit(key: string, stamp: string, read: () => Promise<Heard[]>): Promise<void>;
  /** Says why a part cannot be read, while the rest can. */
  skip(reason: string): void;
}

export type InboxEvent<Credentials> =
  | { account: string; heard: Heard }
  | { account: string; deleted: string }
  // The event names it and no more. Null if it has gone since.
  | { account: string; fetch(profile: Profile<Credentials>): Promise<Heard | null> }
  | { unknown: string };

export type ReplyResult = Exclude<SendResult, { kind: "accepted" }> | { kind: "gone" };

export interface ReplyLimit {
  max: number;
  unit: "characters" | "bytes";
}

/** What people say to an account. Every call throws a `Setback`, and none repeats a request. */
export interface Inbox<Credentials> {
  /** Whether this connection can read one at all. */
  covers(profile: Profile<Credentials>): boolean;
  read(profile: Profile<Credentials>, reading: Reading): Promise<void>;
  replyLimit(platform: string, direct: boolean): ReplyLimit;
  /** One request. `deliveryId` is the same on every attempt at this reply. */
  reply(
    profile: Profile<Credentials>,
    to: Place,
    text: string,
    deliveryId: string,
    passed: Passed,
  ): Promise<ReplyResult>;
  /** Safe to repeat. */
  moderate(
    profile: Profile<Credentials>,
    item: Place,
    action: Moderation,
    passed: Passed,
  ): Promise<"done" | "gone">;
  /** What the network will tell of an author, beyond what came with the item. */
  author?(profile: Profile<Credentials>, item: Place): Promise<Author>;
  webhook?: {
    secrets: (string | undefined)[];
    /** None if the payload is for another provider. */
    events(payload: unknown): InboxEvent<Credentials>[];
  };
}

export interface Verification<Credentials> {
  name: string;
  account_id?: string;
  /** To store in place of those given, where checking them opened a session or found an id. */
  credentials?: Credentials;
}

/** Who a mailing is from and for. */
export interface Audience {
  from: string;
  to: string[];
  unsubscribe_url: string | null;
}

/** A way of publishing. `send` and `lookUp` give results and do not throw; the rest throw an `AppError`. */
export interface Provider<Credentials = unknown> {
  name: string;
  label: string;
  platforms: readonly string[];
  /** A flat object of strings and flags. Fields that are secret carry `.meta({ secret: true })`. */
  credentials: z.ZodType<Credentials>;
  /** Whether it needs media at a public address, or takes the bytes. */
  media: "address" | "upload";
  /** It hands the post to the owner's own automation, which is signed for and may add what a network needs. */
  forwards?: true;
  /** It can publish `parts` as a chain of replies. */
  threads?: true;
  /** It can publish a post whose `format` is `story`. */
  stories?: true;
  /** It takes no video. */
  imagesOnly?: true;
  /** Where the credentials lead, if an account's id does not say: a server, a site, a hook. */
  address?(credentials: Credentials): string;
  /** It has no account of its own to tell it by, so connecting it with another address redirects it. */
  replaceable?: true;
  audience?(credentials: Credentials): Audience;
  /** The ways to connect by signing in at the network. */
  logins?: Login<Credentials>[];
  /** Checks the credentials without publishing anything, and names the destination. */
  verify(credentials: Credentials): Promise<Verification<Credentials>>;
  /** For a provider whose one key reaches many accounts. */
  listAccounts?(credentials: Credentials): Promise<RemoteAccount[]>;
  /** Where a person goes to connect a network to the provider. */
  connectLink?(credentials: Credentials, platform: string, returnTo: string): Promise<string>;
  /** Makes the publishing request at most once. */
  send(sending: Sending<Credentials>): Promise<SendResult>;
  /** After no answer (`remoteId` is null), or to follow up an accepted post. */
  lookUp?(sending: Sending<Credentials>, remoteId: string | null): Promise<LookUpResult>;
  /** Whether the service would recognise the same delivery again, `ageMs` after the first attempt. */
  safeToResend?(credentials: Credentials, ageMs: number): boolean;
  /** When the token in the credentials runs out. Null if it never does, or if that is not known. */
  expiresAt?(credentials: Credentials): Date | null;
  /**
   * Trades the token for a new one. The caller holds the account's lock and stores the result first. Null if these
   * credentials cannot be refreshed. It throws `Disconnected` only when the network says that the grant is dead.
   */
  refresh?(credentials: Credentials): Promise<Credentials | null>;
  /** The pictures that the account posted in a period, by whatever means, newest first. */
  pictures?(credentials: Credentials, search: PictureSearch): Promise<PostedPicture[]>;
  /** Null if the service has no figures for this post. */
  metrics?(post: Published<Credentials>): Promise<Metrics | null>;
  /** Puts a comment under a post of ours, with one request at most. It gives a result and does not throw. */
  comment?(post: Published<Credentials>, text: string, passed: Passed): Promise<SendResult>;
  inbox?: Inbox<Credentials>;
}

export interface ProviderOptions {
  clock: Clock;
  /** Base addresses, API versions and app credentials, by the names of their settings. */
  settings: ServiceSettings;
  /** For addresses that a user gave. It reaches public hosts only, follows no redirect, and throws `Invalid` otherwise. */
  guardedFetch: typeof fetch;
  /** For a host that a user gave and that is not HTTP: the checked address to connect to. It throws `Invalid` for a private one. */
  guardedLookup(host: string): Promise<string>;
  /** How long one request may take. */
  timeoutMs: number;
}
