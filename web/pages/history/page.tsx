import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { moment, titled } from "../../format.ts";
import { type ToolOutput, useList } from "../../server.ts";
import { useSession } from "../../shell/session.tsx";
import { PlatformMark } from "../../ui/draft.tsx";
import { Empty, Listing, Status } from "../../ui/feedback.tsx";
import { Page, Tabs } from "../../ui/layout.tsx";
import { Resolve } from "./resolve.tsx";

type Delivery = ToolOutput<"list_deliveries">["items"][number];

const FILTERS = {
  All: ["sending", "sent", "failed", "unknown", "held"],
  Posted: ["sent"],
  Failed: ["failed"],
  Unknown: ["unknown"],
  Held: ["held"],
  Scheduled: ["pending"],
} satisfies Record<string, Delivery["delivery"][]>;
type Filter = keyof typeof FILTERS;

export default function HistoryPage(): ReactNode {
  const { clientId } = useSession();
  const [filter, setFilter] = useState<Filter>("All");
  const deliveries = useList("list_deliveries", { client_id: clientId, delivery: FILTERS[filter] });
  return (
    <Page narrow title="History" about="What went out, what did not, and every attempt.">
      <Tabs
        value={filter}
        choose={setFilter}
        options={(Object.keys(FILTERS) as Filter[]).map((name) => [name, name])}
      />
      <Listing
        list={deliveries}
        empty={
          <Empty title="Nothing here yet">
            <Link href="/accounts">Connect an account</Link> and approve a post. Each delivery then shows
            here.
          </Empty>
        }
      >
        {(items) => (
          <ul className="panel list">
            {items.map((item) => (
              <Entry key={`${item.post_id}-${item.platform}-${item.account_id}`} item={item} />
            ))}
          </ul>
        )}
      </Listing>
    </Page>
  );
}

function Entry({ item }: { item: Delivery }): ReactNode {
  const { post_id, platform, title, url, attempts, timezone } = item;
  return (
    <li className="stack tight">
      <div className="row">
        <PlatformMark platform={platform} />
        <div className="grow wide">
          <Link href={`/review/${post_id}`}>{title}</Link>
          <div className="small muted">
            {item.destination} · {item.client_name} · {moment(item.scheduled_at, timezone)}
          </div>
        </div>
        {url && (
          <a className="small" href={url} target="_blank" rel="noreferrer">
            See it live
          </a>
        )}
        <Status of={item.dropped ? "dropped" : item.delivery} />
      </div>
      <Resolve delivery={item} />
      {attempts.length > 0 && (
        <details className="small muted">
          <summary>{attempts.length === 1 ? "1 attempt" : `${attempts.length} attempts`}</summary>
          {attempts.map(({ kind, account, revision, result, detail, started_at }) => (
            <p key={started_at + kind}>
              {moment(started_at, timezone)} ·{" "}
              {kind === "send" ? `Sent version ${revision} through` : "Looked it up at"} {account}:{" "}
              <strong>{titled(result ?? "under way")}</strong>. {detail}
            </p>
          ))}
        </details>
      )}
    </li>
  );
}
