-- The tables that LangGraph's PostgresSaver reads. They are made here because its own setup takes no lock.
create table checkpoints (
  thread_id text not null,
  checkpoint_ns text not null default '',
  checkpoint_id text not null,
  parent_checkpoint_id text,
  checkpoint jsonb not null,
  metadata jsonb not null default '{}',
  -- The run that wrote it, for resuming, forking and pruning.
  run_id bigint,
  primary key (thread_id, checkpoint_ns, checkpoint_id)
);
create index on checkpoints (run_id);

create table checkpoint_blobs (
  thread_id text not null,
  checkpoint_ns text not null default '',
  channel text not null,
  version text not null,
  type text not null,
  blob bytea,
  primary key (thread_id, checkpoint_ns, channel, version)
);

create table checkpoint_writes (
  thread_id text not null,
  checkpoint_ns text not null default '',
  checkpoint_id text not null,
  task_id text not null,
  idx integer not null,
  channel text not null,
  type text,
  blob bytea not null,
  primary key (thread_id, checkpoint_ns, checkpoint_id, task_id, idx)
);

-- json, not jsonb, in the next two: jsonb reorders keys, and a replay must rebuild the same prompt.

-- One row per graph node that ran, subgraph nodes included.
create table steps (
  run_id bigint not null references runs on delete cascade,
  key text not null,
  node text not null,
  label text,
  -- The supervisor's step number, then the subgraph's.
  position integer[] not null,
  checkpoint_ns text not null,
  checkpoint_id text not null,
  change json not null,
  parts text[] not null,
  error text,
  started_at timestamptz not null,
  duration_ms bigint not null,
  primary key (run_id, key)
);
create index on steps using gin (parts);

-- The one recording point: every model call, tool call, load and write of a run.
create table recordings (
  id bigint generated always as identity,
  run_id bigint not null references runs on delete cascade,
  key text not null,
  step_key text not null,
  kind text not null check (kind in ('model', 'tool', 'load', 'write')),
  name text not null,
  request json not null,
  response json not null,
  -- The shared texts that request and response refer to.
  parts text[] not null,
  primary key (run_id, key)
);
create index on recordings using gin (parts);

-- Long texts that recordings share, such as the system prompt, stored once under their hash.
create table recording_parts (
  hash text primary key,
  text text not null
);

-- One row per request to a model, failed ones too. Kept when the run's recordings are dropped.
create table model_usage (
  id bigint generated always as identity primary key,
  run_id bigint references runs on delete set null,
  step_key text,
  client_id bigint references clients on delete cascade,
  user_id bigint references users,
  agent text not null,
  model text not null,
  input_tokens integer not null,
  output_tokens integer not null,
  cache_read_tokens integer not null,
  cache_write_tokens integer not null,
  -- US dollars: as the provider reported it, else from the price table, else null.
  cost numeric,
  duration_ms bigint not null,
  error text,
  created_at timestamptz not null
);
create index on model_usage (run_id);
create index on model_usage (client_id, created_at);
create index on model_usage (created_at);
