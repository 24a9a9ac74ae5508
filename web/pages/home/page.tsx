import type { ReactNode } from "react";
import { Link } from "wouter";
import { ago, moment, number } from "../../format.ts";
import { type ToolOutput, useTool } from "../../server.ts";
import { useSession } from "../../shell/session.tsx";
import { PlatformMark } from "../../ui/draft.tsx";
import { Empty, Loading, Note, Problem } from "../../ui/feedback.tsx";
import { Page, Section } from "../../ui/layout.tsx";

type Home = ToolOutput<"get_home">;

export default function HomePage(): ReactNode {
  const { clients, clientId } = useSession();
  const home = useTool("get_home", { client_id: clientId });
  const name = (clients.length === 1 ? clients[0] : clients.find(({ id }) => id === clientId))?.name;
  return (
    <Page
      title={name ?? "Home"}
      about={clients.length > 1 && !name && `Across ${clients.length} clients.`}
      actions={
        <Link href="/" className="button primary">
          Announce something
        </Link>
      }
    >
      <Problem of={[home]} />
      {clients.length === 0 ? (
        <Empty title="Welcome">
          <Link href="/">Tell Aimee about your business</Link>, and this page will show what needs you.
        </Empty>
      ) : home.data ? (
        <Overview home={home.data} />
      ) : (
        !home.error && <Loading />
      )}
    </Page>
  );
}

function Overview({
  home: { count_up_to, waiting, stuck, accounts, suggestions, next, published, best },
}: {
  home: Home;
}): ReactNode {
  const { pickClient } = useSession();
  const calm = waiting.count + stuck.count + accounts.length + suggestions.length === 0;
  return (
    <>
      <Section
        title="Needs you now"
        about={calm && "Nothing does. New drafts and anything that fails will show here."}
      >
        {accounts.map(({ id, client_id, client_name, name, problem }) => (
          <Note key={id} tone="bad">
            {`${client_name}, ${name}: ${problem} `}
            <Link href={`/accounts?reconnect=${id}`} onClick={() => pickClient(client_id)}>
              Reconnect it
            </Link>
          </Note>
        ))}
        <Entries most={count_up_to} heading="Did not go out" tally={stuck} all="/history" />
        <Entries most={count_up_to} heading="Waiting for review" tally={waiting} all="/review" />
        {suggestions.map(({ id, client_name, reason }) => (
          <Note key={id} tone="info">
            {`${client_name}: ${reason} `}
            <Link href="/suggestions">See the suggestion</Link>
          </Note>
        ))}
      </Section>
      <div className="grid">
        <Section
          title="Goes out next"
          about={
            next.count === 0 && "Nothing within a week. Approve a post, and it goes out at the time shown."
          }
        >
          <Entries most={count_up_to} heading="Within a week" tally={next} all="/calendar" ahead />
        </Section>
        <Section
          title="How it went"
          about={
            published.count === 0 &&
            "Nothing went out in the last week. Connect an account, and approved posts go by themselves."
          }
        >
          {best && (
            <Note tone="good">
              Best this week, with {number(best.interactions)} interactions:{" "}
              <Link href={`/review/${best.post_id}`}>{best.title}</Link>, on {best.destination}
            </Note>
          )}
          <Entries
            most={count_up_to}
            heading="Published in the last week"
            tally={published}
            all="/analytics"
          />
        </Section>
      </div>
    </>
  );
}

function Entries({
  most,
  heading,
  tally: { count, items },
  all,
  ahead,
}: {
  most: number;
  heading: string;
  tally: Home["waiting"];
  all: string;
  ahead?: boolean;
}): ReactNode {
  if (count === 0) return null;
  return (
    <div className="stack tight">
      <h3 className="row spread">
        {heading} ({number(count)}
        {count >= most && "+"}){" "}
        <Link href={all} className="small" aria-label={`See all: ${heading}`}>
          See all
        </Link>
      </h3>
      <ul className="list">
        {items.map(({ post_id, platform, account_id, destination, title, client_name, at, timezone }) => (
          <li key={`${post_id}-${platform}-${account_id}`} className="row">
            {platform && <PlatformMark platform={platform} />}
            <div className="grow">
              <Link href={`/review/${post_id}`}>{title}</Link>
              <div className="small muted">
                {destination && `${destination} · `}
                {client_name} · {ahead ? moment(at, timezone) : ago(at)}
              </div>
            </div>
          </li>
        ))}
      </ul>
    </div>
  );
}
