alter table posts
  -- The days or hours that it concerns. Nothing goes out by itself after them.
  add about_from timestamptz,
  add about_until timestamptz,
  -- The person asked for it to go out on approval.
  add wanted_now boolean not null default false,
  -- The slots that it keeps while it waits: the zone that they were chosen in, and a time or "now" by platform.
  add planned jsonb,
  -- The pages that came with its brief, as they were read then.
  add linked_pages jsonb not null default '[]';

alter table post_versions
  -- The moment from which its "tomorrow" and "this Saturday" are meant.
  add written_for timestamptz,
  -- A person who has been told that the span is over, or that publishing is paused, may send it all the same.
  add after_span boolean not null default false,
  add through_pause boolean not null default false;

update post_versions v set written_for = coalesce(v.scheduled_at, p.wanted_at, r.created_at)
from posts p join revisions r on r.post_id = p.id and r.revision = p.revision
where p.id = v.post_id and v.delivery <> 'sent';

-- Either may be null: the pause then has begun, or has no end.
alter table posting_schedules add paused_from timestamptz, add paused_until timestamptz;

create table facts (
  id bigint generated always as identity primary key,
  client_id bigint not null references clients on delete cascade,
  text text not null,
  first_day date,
  last_day date,
  closed boolean not null default false,
  -- Read from the text. 1 is Monday.
  closed_weekdays integer[] not null default '{}',
  -- The page that it was read from. Null once it is a person's word.
  source text,
  -- What the site said. It outlasts a change or removal by a person, so that the next reading does not bring it back.
  site_text text,
  removed boolean not null default false,
  created_at timestamptz not null
);
create index on facts (client_id);

-- Pages and notes, cut up for searching. Whatever has none gets them when they are next needed.
create table passages (
  id bigint generated always as identity primary key,
  client_id bigint not null references clients on delete cascade,
  page_id bigint references site_pages on delete cascade,
  note_id bigint references notes on delete cascade,
  place integer not null,
  headings text[] not null,
  body text not null,
  details jsonb not null,
  words tsvector not null,
  -- The words that it opens with, such as a dish's name.
  subject tsvector not null,
  -- Which version of the reading of details, and which language's stems.
  reading text not null
);
create index on passages (client_id, reading);
create index on passages (page_id) where page_id is not null;
create index on passages (note_id) where note_id is not null;

create function drop_passages() returns trigger language plpgsql as $$
begin
  if tg_table_name = 'notes' then
    delete from passages where note_id = old.id;
  else
    delete from passages where page_id = old.id;
  end if;
  return null;
end $$;

create trigger drop_passages after update on notes for each row
  when (old.content <> new.content) execute function drop_passages();
create trigger drop_passages after update on site_pages for each row
  when (old.markdown <> new.markdown or old.title <> new.title) execute function drop_passages();
