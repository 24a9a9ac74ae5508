import { counted } from "../../core/text.ts";
import type { Provider } from "../../integrations/publishing/provider.ts";
import type { Draft } from "../content/draft.ts";
import { PLATFORMS, type Platform, partsOf, platformLabel } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import type { PostMedia } from "../media/view.ts";
import type { AccountRow } from "./routes.ts";

interface Needs {
  media?: "any" | "video";
  max_images?: number;
  fields?: string[];
}

/** What each network insists on, beyond the text. */
const NEEDS: Partial<Record<Platform, Needs>> = {
  twitter: { max_images: 4 },
  bluesky: { max_images: 4 },
  mastodon: { max_images: 4 },
  linkedin: { max_images: 20 },
  instagram: { media: "any" },
  tiktok: { media: "any" },
  youtube: { media: "video", fields: ["title"] },
  pinterest: { media: "any", max_images: 5, fields: ["board"] },
  blog: { fields: ["title"] },
  email: { fields: ["subject"] },
};

export interface Readiness {
  /** All that could go wrong at the due time, to be said at review. */
  warnings: string[];
  /** Why it cannot be given a time. Null if it can. */
  obstacle: string | null;
}

/** Why a provider would publish something other than what was approved, if it would. */
export function cannotCarry(
  provider: Provider,
  { platform, content, fields }: Draft,
  media: PostMedia[],
): string | null {
  const { label, forwards, threads, stories, imagesOnly } = provider;
  const direct = `Connect ${platformLabel(platform)} directly for that.`;
  if (forwards) return null;
  if (!threads && partsOf(platform, content).length > 1) return `${label} cannot publish a thread. ${direct}`;
  if (!stories && fields.format === "story") return `${label} cannot publish a story. ${direct}`;
  return imagesOnly && media.some(({ kind }) => kind === "video")
    ? `Aimee cannot send a video straight to ${label}.`
    : null;
}

/** `route` is the connection that would be tried first, and `account` the name of the account that it is for. */
export function readinessOf(
  { providers, config }: Services,
  draft: Draft,
  media: PostMedia[],
  route: AccountRow | undefined,
  account: string | null,
): Readiness {
  const label = platformLabel(draft.platform);
  const needs = NEEDS[draft.platform] ?? {};
  const provider = providers.find(({ name }) => name === route?.provider);
  const images = media.filter(({ kind }) => kind === "image").length;
  const videos = media.length - images;
  const present = (messages: (string | false | null | undefined)[]): string[] =>
    messages.filter((message): message is string => Boolean(message));
  const networkFaults = present([
    needs.media === "any" &&
      media.length === 0 &&
      `${label} needs an image or a video, and this post has none yet.`,
    needs.media === "video" && videos === 0 && `${label} needs a video, and this post has none yet.`,
    images > (needs.max_images ?? Infinity) &&
      `${label} takes at most ${counted(needs.max_images ?? 0, "image")}.`,
    needs.max_images !== undefined &&
      videos > 0 &&
      media.length > 1 &&
      `${label} takes one video, with nothing beside it.`,
    ...(PLATFORMS[draft.platform].asked ?? []).map(
      ({ name, choices }) =>
        choices &&
        draft.fields[name] &&
        !choices.includes(draft.fields[name]) &&
        `The ${name} has to be ${choices.join(" or ")}.`,
    ),
    ...(route ? (needs.fields ?? []) : []).map(
      (field) => !draft.fields[field]?.trim() && `${label} needs a ${field}. Add it on the review page.`,
    ),
  ]);
  const carriageFaults = present([
    provider && cannotCarry(provider, draft, media),
    media.length > 0 &&
      provider?.media === "address" &&
      !config.settings.AIMEE_PUBLIC_URL &&
      `${provider.label} fetches media from a public address, and Aimee has none. Set AIMEE_PUBLIC_URL, or take the media off.`,
  ]);
  const faults = [...(provider?.forwards ? [] : networkFaults), ...carriageFaults];
  const gone =
    !route && account && `${account} is no longer connected. Connect it again, or choose another account.`;
  return {
    warnings: present([
      ...networkFaults,
      ...carriageFaults,
      gone,
      draft.fields.first_comment &&
        provider &&
        !provider.comment &&
        !provider.forwards &&
        `${provider.label} cannot add a first comment, so that is yours to add.`,
      route?.problem && `The ${label} account has a problem: ${route.problem}`,
    ]),
    obstacle: route ? (faults[0] ?? null) : gone || `No account is connected for ${label}.`,
  };
}
