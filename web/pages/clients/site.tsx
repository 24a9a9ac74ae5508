import { RefreshCw } from "lucide-react";
import type { ReactNode } from "react";
import { ago } from "../../format.ts";
import { useAction } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Section } from "../../ui/layout.tsx";
import type { SectionProps } from "./section.ts";

export function Site({ client: { id, website, pages, site_problem } }: SectionProps): ReactNode {
  const can = useCan();
  const reading = useAction("update_company_info");
  const again = website && can("editor") && (
    <Button busy={reading.isPending} onClick={() => reading.mutate({ client_id: id, website })}>
      <RefreshCw />
      Read again
    </Button>
  );
  return (
    <Section
      title="Website"
      about={
        website
          ? "Prices, dates and links on these pages may appear in posts. Aimee reads up to 50 pages, and again each week."
          : "Add a website to the profile, and Aimee reads it."
      }
      actions={again}
    >
      {site_problem && (
        <Note tone="warn">
          {site_problem} {pages.length > 0 && "What was read before is kept."}
        </Note>
      )}
      <Problem of={[reading]} />
      <ul className="list">
        {pages.map(({ url, title, markdown, fetched_at }) => (
          <li key={url}>
            <details>
              <summary>
                {title}{" "}
                <span className="small muted">
                  {new URL(url).pathname} · read {ago(fetched_at)}
                </span>
              </summary>
              <pre>{markdown}</pre>
            </details>
          </li>
        ))}
      </ul>
    </Section>
  );
}
