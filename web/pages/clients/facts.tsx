import { Pencil, Plus, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { longDay, moment } from "../../format.ts";
import { call, type ToolOutput, useAction, useTask, useTool } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Check, Form, Input, TextArea, type Values } from "../../ui/form.tsx";
import { Dialog, Section } from "../../ui/layout.tsx";
import type { SectionProps } from "./section.ts";

type Fact = ToolOutput<"list_facts">["items"][number];
type Given = Pick<Fact, "text" | "from" | "until" | "closed">;

export function Facts({ client }: SectionProps): ReactNode {
  const can = useCan();
  const facts = useTool("list_facts", { client_id: client.id });
  const [adding, setAdding] = useState(false);
  const add = ({ from, until, ...rest }: Given): Promise<unknown> =>
    call("add_fact", { client_id: client.id, ...rest, from: from ?? undefined, until: until ?? undefined });
  return (
    <Section
      title="Standing facts"
      about="What every post must respect: your hours, days when you are closed, allergens, and what not to promise."
      actions={
        can("editor") && (
          <Button onClick={() => setAdding(true)}>
            <Plus />
            Add a fact
          </Button>
        )
      }
    >
      <ul className="list">
        {facts.data?.items.map((fact) => (
          <Entry key={fact.id} fact={fact} />
        ))}
      </ul>
      <Problem of={[facts]} />
      {adding && <FactDialog save={add} close={() => setAdding(false)} />}
    </Section>
  );
}

function daysOf({ from, until }: Fact): string {
  if (from && until) return from === until ? longDay(from) : `${longDay(from)} to ${longDay(until)}`;
  if (from) return `From ${longDay(from)}, with no end`;
  return until ? `Until ${longDay(until)}` : "Always";
}

function Entry({ fact }: { fact: Fact }): ReactNode {
  const can = useCan();
  const [editing, setEditing] = useState(false);
  const removing = useAction("delete_fact");
  const { id: fact_id, text, closed, source, clashing_post_ids: clashing } = fact;
  return (
    <li className="stack">
      <div className="row">
        <div className="stack tight grow">
          <p className="verbatim">{text}</p>
          <p className="small muted">
            {closed && <span className="badge tone-warn">Closed</span>} {daysOf(fact)}
            {source && <Source address={source} />}
          </p>
        </div>
        {can("editor") && (
          <>
            <Button look="quiet" aria-label="Change this fact" onClick={() => setEditing(true)}>
              <Pencil />
            </Button>
            <Button
              look="quiet"
              aria-label="Remove this fact"
              onClick={() => confirm(`Remove this fact?\n\n${text}`) && removing.mutate({ fact_id })}
            >
              <Trash2 />
            </Button>
          </>
        )}
      </div>
      {clashing.length > 0 && (
        <Note tone="warn" role="status">
          These posts go out on those days, or are about them. They stay scheduled unless you move them.
          {clashing.map((id) => (
            <ClashingPost key={id} id={id} />
          ))}
        </Note>
      )}
      <Problem of={[removing]} />
      {editing && (
        <FactDialog
          fact={fact}
          save={(given) => call("update_fact", { fact_id, ...given })}
          close={() => setEditing(false)}
        />
      )}
    </li>
  );
}

function Source({ address }: { address: string }): ReactNode {
  if (!/^https?:\/\//.test(address)) return ` · from ${address}`;
  const { pathname } = new URL(address);
  return (
    <>
      {" · from "}
      <a href={address} target="_blank" rel="noreferrer">
        {pathname === "/" ? "your home page" : pathname}
      </a>
    </>
  );
}

function ClashingPost({ id }: { id: number }): ReactNode {
  const post = useTool("get_post_status", { post_id: id }).data;
  const at = post?.platforms.find(
    ({ delivery, scheduled_at }) => delivery === "pending" && scheduled_at,
  )?.scheduled_at;
  return (
    <div>
      <Link href={`/review/${id}`}>{post?.title ?? `Post ${id}`}</Link>
      {post && at && ` · ${moment(at, post.timezone)}`}
    </div>
  );
}

function FactDialog({
  fact,
  save,
  close,
}: {
  fact?: Fact;
  save(given: Given): Promise<unknown>;
  close(): void;
}): ReactNode {
  const saving = useTask(save);
  const [from, setFrom] = useState(fact?.from ?? "");
  const submit = ({ text, checked }: Values): void =>
    saving.mutate(
      { text: text("text"), from: from || null, until: text("until") || null, closed: checked("closed") },
      { onSuccess: close },
    );
  return (
    <Dialog title={fact ? "Change the fact" : "Add a fact"} close={close}>
      <Form submit={submit}>
        <TextArea
          name="text"
          label="What should Aimee keep in mind?"
          placeholder="We are closed while the floor is redone"
          required
          maxLength={500}
          defaultValue={fact?.text}
        />
        <div className="grid fine">
          <Input
            label="First day"
            type="date"
            value={from}
            onChange={({ target }) => setFrom(target.value)}
          />
          <Input name="until" label="Last day" type="date" min={from} defaultValue={fact?.until ?? ""} />
        </div>
        <p className="small muted">Leave both empty if it always holds. For one day, give it as both.</p>
        <Check
          name="closed"
          label="We are closed on these days"
          hint="Aimee plans round them, and warns you of a post that would invite people in."
          defaultChecked={fact?.closed}
        />
        <Problem of={[saving]} />
        <div>
          <Button type="submit" look="primary" busy={saving.isPending}>
            Save the fact
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
