-- A row is one connection. Those with the same main_id reach one account, and stand in for each other.
alter table accounts
  -- The account's id, which is that of its first connection.
  add main_id bigint references accounts,
  -- Posts that name only the platform go to this account.
  add is_default boolean not null default false,
  -- What the owner calls the account.
  add label text,
  -- What an approval names. It is replaced whenever the connection comes to lead somewhere else.
  add route uuid not null default gen_random_uuid();

update accounts set main_id = grouped.main_id, is_default = removed_at is null
from (
  select id, first_value(id) over (
    partition by client_id, platform
    order by removed_at is not null, disconnected_at is not null, server_key,
      coalesce(array_position(array['postforme', 'late'], provider), 0), id desc
  ) as main_id from accounts
) grouped where grouped.id = accounts.id;

alter table accounts alter main_id set not null;
drop index accounts_connected;
create unique index accounts_connected on accounts (main_id, provider, server_key) where removed_at is null;
create index on accounts (client_id, platform);

alter table posts
  -- The accounts that were asked for. On any other platform it goes to the default.
  add account_ids bigint[] not null default '{}',
  -- The client's name and website, as its revision has them.
  add sender jsonb;

update posts p set sender = jsonb_build_object('name', c.name, 'website', c.website)
from clients c where c.id = p.client_id;

-- The API token that it was saved with. What a person's script wrote is not what they have seen.
alter table revisions add token_id bigint;

alter table post_versions
  -- The account that it is for, where account_id is the connection that was used. Null while there is none.
  add for_account bigint references accounts,
  -- The routes that someone who may publish has agreed to. It goes by no other.
  add routes uuid[] not null default '{}',
  -- Names the ending that the owner was last asked about, so that an older notice's buttons do nothing.
  add attempt_tag uuid,
  -- The next post of the series has this version too.
  add repeats boolean not null default false,
  drop constraint post_versions_post_id_platform_key;
create unique index post_versions_one_each on post_versions (post_id, platform, coalesce(for_account, 0));

update post_versions v set for_account = a.main_id, routes = case when v.scheduled_at is null then '{}' else a.routes end
from posts p, (
  select client_id, platform, main_id, coalesce(array_agg(route) filter (where removed_at is null), '{}') as routes
  from accounts group by client_id, platform, main_id
) a
where p.id = v.post_id and a.client_id = p.client_id and a.platform = v.platform
  and (a.routes <> '{}' or v.scheduled_at is not null);

-- A notice of the earlier refusal may still be in a chat, with a Retry that would now send it twice.
update post_versions v set attempt_tag = gen_random_uuid()
where delivery = 'unknown'
  and exists (select from publish_attempts where version_id = v.id and result = 'refused' and started_at < v.scheduled_at);

-- A series is the versions that stand on its beat. If a person has moved them all, it is all of them.
with beats as (
  select v.id, v.post_id, v.scheduled_at at time zone c.timezone = (p.repeat ->> 'anchor')::timestamp
    + (p.repeat ->> 'beats')::integer * (p.repeat -> 'interval' ->> 'days')::integer * interval '1 day' as on_beat
  from post_versions v join posts p on p.id = v.post_id join clients c on c.id = p.client_id where p.repeat is not null
)
update post_versions v set repeats = true from beats b
where b.id = v.id and (b.on_beat or not exists (select from beats where post_id = b.post_id and on_beat));
