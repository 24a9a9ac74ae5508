import { z } from "zod";
import { publicUrl } from "../../core/config.ts";
import { type Fragment, given, one, type Sql, transact } from "../../core/db.ts";
import { Conflict, NotFound } from "../../core/errors.ts";
import { randomToken, sha256 } from "../../core/secrets.ts";
import { reaches } from "../access/actor.ts";
import { announce, type Context, type Services } from "../context.ts";
import { closedTo } from "../publishing/gate.ts";
import { instagramAccount } from "./instagram-account.ts";

export const galleryView = z.object({
  campaign_id: z.number(),
  client_id: z.number(),
  enabled: z.boolean(),
  url: z.string().nullable().describe("Anyone who has it can see the gallery."),
  guest_uploads: z.boolean(),
  instagram: z.boolean(),
  instagram_problem: z.string().nullable().describe("Why Instagram's pictures are missing or out of date."),
  waiting: z.number().describe("Guest photos that nobody has decided on."),
});
export type GalleryView = z.infer<typeof galleryView>;

/** A campaign with its gallery's settings, which are the defaults until somebody sets them. */
export interface Gallery {
  campaign_id: number;
  client_id: number;
  name: string;
  client_name: string;
  timezone: string;
  starts_on: string | null;
  ends_on: string | null;
  token: string | null;
  guest_uploads: boolean;
  instagram: boolean;
  instagram_problem: string | null;
}

function selectGalleries(sql: Sql, where: Fragment): Promise<Gallery[]> {
  return sql<Gallery[]>`
    select k.id as campaign_id, k.client_id, k.name, c.name as client_name, c.timezone, k.starts_on, k.ends_on, g.token,
      coalesce(g.guest_uploads, true) as guest_uploads, coalesce(g.instagram, true) as instagram, g.instagram_problem
    from campaigns k join clients c on c.id = k.client_id left join galleries g on g.campaign_id = k.id where ${where}`;
}

/** For visitors, whose only right is the address. */
export async function galleryAt(services: Services, token: string): Promise<Gallery> {
  const { sql } = services;
  const [gallery] = await selectGalleries(sql, sql`g.token_hash = ${sha256(token)}`);
  if (!gallery) throw new NotFound("That gallery");
  if (await closedTo(services, { kind: "gallery", client_id: gallery.client_id }))
    throw new Conflict("This gallery is closed for the moment. Please come back later.", "paused");
  return gallery;
}

export async function galleryOf(ctx: Context, campaignId: number): Promise<Gallery> {
  const { sql } = ctx;
  const [gallery] = await selectGalleries(sql, sql`k.id = ${campaignId} and ${reaches(ctx, "k.client_id")}`);
  if (!gallery) throw new NotFound(`Campaign ${campaignId}`);
  return gallery;
}

export async function getGallery(ctx: Context, campaignId: number): Promise<GalleryView> {
  const gallery = await galleryOf(ctx, campaignId);
  const { campaign_id, client_id, token, guest_uploads, instagram } = gallery;
  const { waiting } = await one(ctx.sql<{ waiting: number }[]>`
    select count(*) as waiting from guest_photos where campaign_id = ${campaign_id} and approved_at is null`);
  return {
    campaign_id,
    client_id,
    enabled: token !== null,
    url: token && addressOf(ctx, token),
    guest_uploads,
    instagram,
    instagram_problem: instagram ? await instagramProblem(ctx, gallery) : null,
    waiting,
  };
}

/** Null under another encryption key, so that the gallery can still be switched off or given a new address. */
function addressOf({ config, secrets }: Services, sealed: string): string | null {
  try {
    return `${publicUrl(config)}/gallery/${secrets.open(sealed)}`;
  } catch (error) {
    if (error instanceof Conflict) return null;
    throw error;
  }
}

async function instagramProblem(services: Services, gallery: Gallery): Promise<string | null> {
  if (!gallery.starts_on) return "The campaign has no start date, so nothing is taken from Instagram.";
  if (!(await instagramAccount(services, gallery.client_id)))
    return "No Instagram account is connected directly, so nothing is taken from Instagram.";
  return gallery.instagram_problem;
}

export type GalleryChanges = Partial<Pick<GalleryView, "enabled" | "guest_uploads" | "instagram">>;

/** Switching it off ends its address for good. Guests' photos are kept for the next one. */
export function setGallery(
  ctx: Context,
  campaignId: number,
  { enabled, ...options }: GalleryChanges,
): Promise<GalleryView> {
  return change(ctx, campaignId, (isOn) => ({
    ...given(options),
    ...(enabled && !isOn && newAddress(ctx)),
    ...(enabled === false && { token: null, token_hash: null }),
  }));
}

export function replaceAddress(ctx: Context, campaignId: number): Promise<GalleryView> {
  return change(ctx, campaignId, (isOn) => {
    if (!isOn) throw new Conflict("The gallery is off, so it has no address. Switch it on.", "gallery_off");
    return newAddress(ctx);
  });
}

type Columns = Record<string, string | boolean | null>;

function newAddress({ secrets }: Services): Columns {
  const token = randomToken();
  return { token: secrets.seal(token), token_hash: sha256(token) };
}

function change(ctx: Context, id: number, columnsFor: (isOn: boolean) => Columns): Promise<GalleryView> {
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    const { client_id } = await galleryOf(tx, id);
    await sql`insert into galleries (campaign_id, client_id) values (${id}, ${client_id}) on conflict do nothing`;
    const { is_on } = await one(sql<{ is_on: boolean }[]>`
      select token is not null as is_on from galleries where campaign_id = ${id} for update`);
    await sql`update galleries set ${sql({ client_id, ...columnsFor(is_on) })} where campaign_id = ${id}`;
    const { count: unused } = await sql`
      update galleries set instagram_read_at = null, instagram_problem = null
      where campaign_id = ${id} and (token is null or not instagram)`;
    if (unused) await sql`delete from instagram_photos where campaign_id = ${id}`;
    await announce(tx, { type: "client", client_id });
    return getGallery(tx, id);
  });
}
