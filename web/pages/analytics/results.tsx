import "./analytics.css";
import { DateTime } from "luxon";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { number, titled } from "../../format.ts";
import type { ToolOutput } from "../../server.ts";
import { usePlatformLabel } from "../../shell/session.tsx";
import { Scroller, Section } from "../../ui/layout.tsx";

type PlatformResults = ToolOutput<"get_analytics">["items"][number];

const MAX_BARS = 90;

export function Results({ results }: { results: PlatformResults }): ReactNode {
  const labelOf = usePlatformLabel();
  const { platform, posts, measured, unit, averages, top, comparisons } = results;
  const points = results.points.slice(-MAX_BARS);
  const most = Math.max(...points.map(({ score }) => score), 1);
  const day = (time = ""): string => DateTime.fromISO(time).toFormat("d LLL", { locale: "en" });
  return (
    <Section title={labelOf(platform)} about={`Posts: ${posts}, of which ${measured} have figures.`}>
      <div className="figures">
        {Object.entries(averages).map(([name, value]) => (
          <div key={name}>
            <div className="big-figure">{number(value)}</div>
            <span className="small muted">{titled(name)} a post</span>
          </div>
        ))}
      </div>
      {results.accounts.length > 1 && <ByAccount results={results} />}
      {top && (
        <figure className="stack tight">
          <span className="small muted">
            {titled(unit)}, post by post. Best: <Link href={`/review/${top.post_id}`}>{top.title}</Link>, with{" "}
            {number(top.score)}.
          </span>
          <div
            className="bars"
            role="img"
            aria-label={`${titled(unit)} of the last ${points.length} posts, at most ${most}.`}
          >
            {points.map(({ post_id, account_id, title, score }) => (
              <span
                key={`${post_id}-${account_id}`}
                title={`${title}: ${score}`}
                data-top={post_id === top.post_id && account_id === top.account_id}
                style={{ height: `${(100 * score) / most}%` }}
              />
            ))}
          </div>
          <div className="row spread small muted">
            <span>{day(points[0]?.sent_at)}</span>
            <span>{day(points.at(-1)?.sent_at)}</span>
          </div>
        </figure>
      )}
      {comparisons.length > 0 && (
        <details>
          <summary>Comparisons</summary>
          <Scroller label={`Comparisons on ${labelOf(platform)}`}>
            <table>
              <thead>
                <tr>
                  <th>Posts</th>
                  <th className="figure">Median</th>
                  <th className="figure">The others</th>
                  <th>Verdict</th>
                </tr>
              </thead>
              <tbody>
                {comparisons.map((each) => (
                  <tr key={each.value}>
                    <td>
                      {each.value} ({each.posts})
                    </td>
                    <td className="figure">{number(each.median)}</td>
                    <td className="figure">{number(each.other_median)}</td>
                    <td>
                      <span className={`badge ${each.supported ? "tone-good" : ""}`}>
                        {each.supported ? "A real difference" : "Could be luck"}
                      </span>
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          </Scroller>
        </details>
      )}
    </Section>
  );
}

function ByAccount({
  results: { platform, accounts, totals, unit },
}: {
  results: PlatformResults;
}): ReactNode {
  const labelOf = usePlatformLabel();
  const counts = Object.keys(totals);
  const figure = (value: number | null | undefined): string =>
    typeof value === "number" ? number(value) : "–";
  return (
    <Scroller label={`Accounts on ${labelOf(platform)}`}>
      <table>
        <thead>
          <tr>
            <th>Account</th>
            <th className="figure">Posts</th>
            {counts.map((name) => (
              <th key={name} className="figure">
                {titled(name)}
              </th>
            ))}
            <th className="figure">Average {unit}</th>
          </tr>
        </thead>
        <tbody>
          {accounts.map((account) => (
            <tr key={account.account_id}>
              <td>{account.destination}</td>
              <td className="figure">{number(account.posts)}</td>
              {counts.map((name) => (
                <td key={name} className="figure">
                  {figure(account.totals[name])}
                </td>
              ))}
              <td className="figure">{figure(account.average_score)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}
