import type { ReactNode } from "react";
import { Link } from "wouter";
import { ago } from "../../format.ts";
import { call, useAction, useList } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Editable } from "../../ui/editable.tsx";
import { Listing, Problem } from "../../ui/feedback.tsx";
import { Form, Input } from "../../ui/form.tsx";
import { Section } from "../../ui/layout.tsx";
import type { SectionProps } from "./section.ts";

export function Notes({ client }: SectionProps): ReactNode {
  const can = useCan();
  const notes = useList("list_notes", { client_id: client.id, limit: 20 });
  const adding = useAction("create_notes");
  return (
    <Section title="Notes" about="News and ideas that later posts may draw on.">
      <Listing list={notes} empty={null}>
        {(items) => (
          <ul className="list">
            {items.map(({ id, content, used_in, created_at }) => (
              <Editable
                key={id}
                what="note"
                text={content}
                save={(text) => call("update_note", { note_id: id, content: text })}
                remove={() => call("delete_note", { note_id: id })}
              >
                <span className="small muted">
                  {ago(created_at)} ·{" "}
                  {used_in ? <Link href={`/review/${used_in}`}>used in post {used_in}</Link> : "not used yet"}
                </span>
              </Editable>
            ))}
          </ul>
        )}
      </Listing>
      {can("editor") && (
        <Form
          className="row bottom"
          submit={({ text, reset }) =>
            adding.mutate({ client_id: client.id, notes: [text("note")] }, { onSuccess: reset })
          }
        >
          <div className="grow wide">
            <Input name="note" label="New note" required placeholder="The terrace reopens in April" />
          </div>
          <Button type="submit" busy={adding.isPending}>
            Add the note
          </Button>
        </Form>
      )}
      <Problem of={[adding]} />
    </Section>
  );
}
