-- Who made something that acts later. See domain/access/maker.ts.
alter table tokens add made_by bigint references users;
alter table webhooks add made_by bigint references users;
alter table report_schedules add made_by bigint references users;
alter table mail_addresses add made_by bigint references users;

-- Format 1 has the makers in its audit log.
update webhooks w set made_by = (
  select user_id from audit_log where action = 'create_webhook' and details -> 'id' = to_jsonb(w.id) order by id desc limit 1
);
update report_schedules s set made_by = (
  select user_id from audit_log
  where client_id = s.client_id and action in ('create_report_schedule', 'update_report_schedule') and details -> 'id' = to_jsonb(s.id)
  order by id desc limit 1
);
update mail_addresses m set made_by = (
  select user_id from audit_log where client_id = m.client_id and action = 'replace_mail_address' order by id desc limit 1
);
-- A review link or calendar feed is its user's own, so only invitations need a maker.
update tokens t set made_by = (
  select user_id from audit_log
  where action = 'invite_user' and details -> 'user_id' = to_jsonb(t.user_id)
    and created_at between t.created_at and t.created_at + interval '1 minute' order by id limit 1
) where kind = 'sign_in' and revoked_at is null;

-- For finding who else is in a group chat.
create index on conversations (address) where address is not null;

-- Anyone who knows a client's address can leave such a note.
alter table notes add by_mail boolean not null default false;
update notes n set by_mail = true from received_mail m
where m.client_id = n.client_id and m.outcome = 'note' and n.created_at between m.received_at and m.received_at + interval '1 minute';

-- The clients whose text a run holds. See domain/runs/clients.ts.
create table run_clients (
  run_id bigint not null references runs on delete cascade,
  -- No foreign key, which would have every turn lock up to 20 clients. Erasure removes the rows.
  client_id bigint not null,
  how text not null check (how in ('read', 'remembered', 'about')),
  primary key (run_id, client_id, how)
);
create index on run_clients (client_id);

-- A text as its words between single spaces, so that strpos finds a name whole, however it is cased or escaped.
create function spaced_words(text) returns text language sql stable as $$
  select regexp_replace(
    regexp_replace(' ' || lower(unaccent($1)) || ' ', '[a-z0-9]+', ' \& ', 'g'),
    '[\x01-\x2f\x3a-\x40\x5b-\x60\x7b-\x7f]+', ' ', 'g')
$$;

-- The rest works out the same for the runs of format 1, from all that they left.

create temporary table answered on commit drop as
select c.run_id, case c.kind when 'tool' then 'about' else 'read' end as how, concat(c.request, c.response) as text
from recordings c join runs r on r.id = c.run_id
where c.kind <> 'model' and not r.sealed and c.response::text not like '{"error":%';

-- With the names that they had then.
create temporary table described on commit drop as
select run_id, how, found[1]::bigint as client_id, found[2]::json #>> '{}' as name
from answered, regexp_matches(text, '\{"id":(\d{1,15}),"name":("(?:[^"\\]|\\.)*"),"website"', 'g') as found;

create temporary table known_names on commit drop as
select distinct client_id, spaced_words(name) as words from (
  select id as client_id, name from clients
  union select client_id, name from described
  union select p.client_id, o.card ->> 'client_name' from outbox o join posts p on p.id = (o.card ->> 'post_id')::bigint
) names where spaced_words(name) <> ' ';

insert into run_clients
select * from (
  select id as run_id, client_id, 'about' as how from runs
  union select id, jsonb_array_elements_text(result -> 'client_ids')::bigint, 'about' from runs where not sealed
  union select r.id, p.client_id, 'about' from runs r, jsonb_array_elements_text(r.result -> 'post_ids') as post_id
    join posts p on p.id = post_id::bigint where not r.sealed
  union select o.run_id, p.client_id, 'about' from outbox o join posts p on p.id = (o.card ->> 'post_id')::bigint
  union select run_id, client_id, 'about' from audit_log
  union select run_id, client_id, how from described
  union select run_id, found[1]::bigint, how from answered, regexp_matches(text, '"client_id":"?(\d{1,15})', 'g') as found
  union select run_id, p.client_id, how from answered, regexp_matches(text, '"post_id":"?(\d{1,15})', 'g') as found
    join posts p on p.id = found[1]::bigint
) noted where run_id in (select id from runs) and client_id in (select id from clients);

-- What led up to the first word of a client.
insert into run_clients
select r.id, next.client_id, 'about' from runs r, lateral (
  select client_id from runs where conversation_id = r.conversation_id and id > r.id and client_id is not null order by id limit 1
) next where r.client_id is null
union select run_id, min(client_id), 'about' from run_clients group by run_id having count(distinct client_id) = 1
on conflict do nothing;

create temporary table spoken on commit drop as
select r.id as run_id, r.user_id, spaced_words(concat_ws(' ', r.summary, m.input ->> 'text', m.input ->> 'label',
  (select string_agg(text #>> '{}', ' ') from jsonb_path_query(r.result, '$.replies[*].text') as text),
  (select string_agg(label #>> '{}', ' ') from outbox o, jsonb_path_query(o.buttons, '$[*].label') as label where o.run_id = r.id),
  (select string_agg(response::text, ' ') from recordings where r.sealed and run_id = r.id))) as words
from runs r left join messages m on m.run_id = r.id;

-- A name or title that one of the run's own clients bears too says nothing of another.
insert into run_clients
with reached as materialized (
  select user_id, client_id from client_members
  union select r.user_id, k.client_id from run_clients k join runs r on r.id = k.run_id
  union select u.id, c.id from users u, clients c where u.role = 'admin'
), titles as materialized (
  select run_id, found[1]::bigint as client_id, spaced_words(found[2]::json #>> '{}') as words
  from answered, regexp_matches(text, '"client_id":(\d{1,15}),"title":("(?:[^"\\]|\\.){8,}")', 'g') as found
), mentions as materialized (
  select s.run_id, n.client_id, n.words from spoken s join reached using (user_id) join known_names n using (client_id)
  where strpos(s.words, n.words) > 0
  union select t.* from titles t join spoken s using (run_id)
  where t.words <> ' ' and strpos(s.words, t.words) > 0 and not exists (select from outbox where run_id = t.run_id and card is not null)
)
select run_id, client_id, 'about' from mentions m
where client_id in (select id from clients) and not exists (
  select from mentions own join run_clients k using (run_id, client_id)
  where own.run_id = m.run_id and own.client_id <> m.client_id and k.how = 'about' and strpos(own.words, m.words) > 0)
on conflict do nothing;

-- A conversation's memory may hold any client that it was once about.
insert into run_clients
select r.id, earlier.client_id, 'remembered' from (
  select conversation_id, k.client_id, min(id) as since from run_clients k join runs on id = run_id where how = 'about' group by 1, 2
) earlier join runs r on r.conversation_id = earlier.conversation_id and r.id > earlier.since
where r.pruned_at is null or r.id = (select max(id) from runs where conversation_id = r.conversation_id and finished_at is not null);

insert into run_clients
with recursive descent as (
  select id, parent_id from runs where parent_id is not null
  union select d.id, r.parent_id from descent d join runs r on r.id = d.parent_id where r.parent_id is not null
)
select d.id, k.client_id, k.how from descent d join run_clients k on k.run_id = d.parent_id
on conflict do nothing;
