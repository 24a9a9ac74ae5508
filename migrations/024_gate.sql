-- How the item stood when a person decided on the reply. Null for a rule's, which is decided again as it is sent.
alter table inbox_replies add seen text;

-- What the data that a restore replaced knew and the backup did not. A later restore may bring its subjects back,
-- so these rows outlive them. They hold no text.
create table replaced_sends (
  -- A post, a turn of a series or an inbox item, by a name that no other installation gives to another.
  subject text not null,
  platform text not null,
  -- 0 where the data did not say.
  account bigint not null,
  -- The versions whose owner has been asked about it since the last restore.
  asked bigint[] not null default '{}',
  primary key (subject, platform, account)
);

create table replaced_decisions (
  -- A post or a series.
  subject text primary key,
  -- When the revision that stood approved was made. Null if none did.
  approved timestamptz,
  -- Each platform with its time.
  slots text[] not null,
  decided_at timestamptz not null,
  -- It comes from the data that was in use until this restore, so nothing later can have been missed.
  latest boolean not null
);
