alter table clients
  -- Null while UTC is only assumed.
  add timezone_source text check (timezone_source in ('person', 'site', 'browser')),
  -- Where the website points, when that was not applied.
  add suggested_timezone text,
  -- Which of timezone, country and language no person has given. Only these are ever filled in by a proposal.
  add unconfirmed text[] not null default '{}';
update clients set timezone_source = 'person' where timezone <> 'UTC';

-- What the person's browser last said of itself.
alter table users add browser_timezone text, add browser_language text;

alter table site_pages
  -- Its place among the site's pages. The home page is 0.
  add rank integer not null default 0,
  -- The hours, address and phone number that it gives. See integrations/web/details.ts.
  add details jsonb not null default '{}';
update site_pages p set rank = (
  select count(*) from site_pages o where o.client_id = p.client_id and not o.watched and o.id < p.id
) where not watched;

-- The reading of a client's whole site. A client with a website and no row here is due.
create table site_crawls (
  client_id bigint primary key references clients on delete cascade,
  -- How far it has come, or null between two readings. See integrations/web/crawl.ts.
  progress jsonb,
  -- Changes with every write, so that a step that was overtaken is dropped.
  version uuid not null,
  next_at timestamptz not null
);
