import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { ago } from "../../format.ts";
import { type ToolOutput, useAction, useList, useTool } from "../../server.ts";
import { ForOneClient, useCan, useSession } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Empty, Listing, Note, Problem, Status } from "../../ui/feedback.tsx";
import { Page, Tabs } from "../../ui/layout.tsx";
import { type Reading, useReading } from "../review/changes.tsx";
import { PostCard } from "../review/post.tsx";
import { Jobs } from "./jobs.tsx";

type Suggestion = ToolOutput<"list_suggestions">["items"][number];

const KINDS: Record<Suggestion["kind"], string> = {
  site_change: "A page changed",
  new_item: "Something new was published",
  event: "On the calendar",
  note: "From a note",
};

export default function SuggestionsPage(): ReactNode {
  const { clientId } = useSession();
  const [tab, setTab] = useState<"open" | "past">("open");
  const suggestions = useList("list_suggestions", {
    client_id: clientId,
    status: tab === "open" ? ["open", "drafted"] : ["approved", "dismissed", "expired"],
    limit: 20,
  });
  const reading = useReading(suggestions.items?.map(({ id, status }) => id + status));
  const empty = (
    <Empty title="No suggestions here">
      Aimee suggests a post when a <Link href="/watching">watched page</Link> has news, when a day on the{" "}
      <Link href="/calendar">calendar</Link> is near, or when a note is unused.
    </Empty>
  );
  return (
    <Page title="Suggestions" about="What Aimee thinks is worth a post, and why.">
      <Tabs
        value={tab}
        choose={setTab}
        options={[
          ["open", "Open"],
          ["past", "Past"],
        ]}
      />
      <Listing list={suggestions} empty={empty}>
        {(items) =>
          items.map((suggestion) => <One key={suggestion.id} suggestion={suggestion} reading={reading} />)
        }
      </Listing>
      <ForOneClient>{(client) => <Jobs client={client} />}</ForOneClient>
    </Page>
  );
}

function One({ suggestion, reading }: { suggestion: Suggestion; reading: Reading }): ReactNode {
  const { id: suggestion_id, kind, status, reason, client_name, post_id, created_at } = suggestion;
  const can = useCan();
  const post = useTool("get_post_status", status === "drafted" && post_id ? { post_id } : null).data;
  const [drafting, dismissing] = [useAction("draft_suggestion"), useAction("dismiss_suggestion")];
  if (post)
    return (
      <PostCard post={post} reading={reading} rejectLabel="Dismiss">
        <Note tone="info">{`${KINDS[kind]}. ${reason}`}</Note>
      </PostCard>
    );
  return (
    <section className="panel stack" aria-label={`Suggestion ${suggestion_id}`}>
      <div className="row spread">
        <div className="stack tight">
          <h2>{KINDS[kind]}</h2>
          <p className="small muted">
            {client_name} · {ago(created_at)}{" "}
            {post_id && <Link href={`/review/${post_id}`}>Post {post_id}</Link>}
          </p>
        </div>
        <Status of={status} />
      </div>
      <p className="verbatim">{reason}</p>
      {status === "open" && (
        <div className="row">
          {can("editor") && (
            <Button
              look="primary"
              busy={drafting.isPending}
              onClick={() => drafting.mutate({ suggestion_id })}
            >
              Draft it
            </Button>
          )}
          {can("approver") && <Button onClick={() => dismissing.mutate({ suggestion_id })}>Dismiss</Button>}
        </div>
      )}
      <Problem of={[drafting, dismissing]} />
    </section>
  );
}
