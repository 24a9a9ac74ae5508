import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { titled } from "../format.ts";
import type { List } from "../server.ts";
import { Button } from "./button.tsx";

export type Tone = "good" | "warn" | "bad" | "info";

const ICONS = { good: CircleCheck, warn: TriangleAlert, bad: CircleAlert, info: Info };

export function Note({
  tone,
  children,
  role,
  action,
}: {
  tone: Tone;
  children: ReactNode;
  role?: "alert" | "status";
  action?: ReactNode;
}): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`note tone-${tone}`} role={role}>
      <Icon />
      <div className="grow verbatim">{children}</div>
      {action}
    </div>
  );
}

/** The first failure among some queries or actions, shown where it happened. */
export function Problem({ of }: { of: { error: Error | null }[] }): ReactNode {
  const error = of.find((each) => each.error)?.error;
  return (
    error && (
      <Note tone="bad" role="alert">
        {error.message}
      </Note>
    )
  );
}

const STATUSES: Record<string, [label: string, tone?: Tone]> = {
  new: ["Not written yet"],
  pending_review: ["Waiting for review", "warn"],
  revision_requested: ["Changes asked for", "info"],
  approved: ["Approved", "good"],
  scheduled: ["Scheduled", "info"],
  pending: ["Scheduled", "info"],
  sending: ["Sending", "info"],
  sent: ["Posted", "good"],
  failed: ["Failed", "bad"],
  unknown: ["Unknown", "bad"],
  held: ["Held", "warn"],
  done: ["Done", "good"],
  delivered: ["Delivered", "good"],
  running: ["Running", "info"],
};

export const toneOf = (status: string): string => `tone-${STATUSES[status]?.[1] ?? "none"}`;

export function Status({ of }: { of: string }): ReactNode {
  return <span className={`badge ${toneOf(of)}`}>{STATUSES[of]?.[0] ?? titled(of)}</span>;
}

export function Empty({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="row muted" role="status">
      <span className="spinner" /> Loading…
    </div>
  );
}

/** A list in each of its states: loading, failed, empty, and with more to come. */
export function Listing<Item>({
  list,
  empty,
  children,
}: {
  list: List<Item>;
  empty: ReactNode;
  children(items: Item[]): ReactNode;
}): ReactNode {
  if (!list.items) return list.error ? <Problem of={[list]} /> : <Loading />;
  if (list.items.length === 0) return empty;
  return (
    <>
      {children(list.items)}
      {list.more && (
        <div>
          <Button onClick={list.more}>Show more</Button>
        </div>
      )}
    </>
  );
}
