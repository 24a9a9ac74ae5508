/** The rows that some JSON speaks of. */
export interface References {
  clients: number[];
  posts: number[];
  inbox_items: number[];
}

const FIELDS = new Map<string, keyof References>([
  ["client_id", "clients"],
  ["client_ids", "clients"],
  ["post_id", "posts"],
  ["post_ids", "posts"],
  ["item_id", "inbox_items"],
]);

/** By the fields that name them. A row's own `id` is told by a field that only its kind has. */
export function referencesIn(json: unknown): References {
  const found = { clients: new Set<number>(), posts: new Set<number>(), inbox_items: new Set<number>() };
  const note = (kind: keyof References, ids: unknown): void => {
    for (const id of [ids].flat().map(Number)) if (Number.isSafeInteger(id) && id > 0) found[kind].add(id);
  };
  const visit = (value: unknown): void => {
    if (value === null || typeof value !== "object") return;
    if ("id" in value && "website" in value) note("clients", value.id);
    if ("id" in value && "revision" in value && "title" in value) note("posts", value.id);
    for (const [name, inner] of Object.entries(value)) {
      const kind = FIELDS.get(name);
      if (kind) note(kind, inner);
      else visit(inner);
    }
  };
  visit(json);
  return { clients: [...found.clients], posts: [...found.posts], inbox_items: [...found.inbox_items] };
}
