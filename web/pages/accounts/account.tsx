import { type ReactNode, useState } from "react";
import { ago } from "../../format.ts";
import { useAction, useTool } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Form, Input } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { DisconnectDialog } from "./disconnect.tsx";
import { type Account, type Connection, nameOf } from "./grouping.ts";
import { PostLinks } from "./post-links.tsx";

interface Props {
  account: Account;
  /** The client's other accounts on the platform. */
  others: Account[];
  reconnect(connection: Connection): void;
}

export function AccountItem(props: Props): ReactNode {
  const can = useCan();
  const [labelling, setLabelling] = useState(false);
  const choosing = useAction("update_account");
  const [first, ...fallbacks] = props.account;
  const several = props.others.length > 0;
  return (
    <li className="stack tight" aria-label={nameOf(first)}>
      <ConnectionRow
        {...props}
        connection={first}
        heading={
          <>
            <strong>{first.label ?? first.name}</strong> {first.label && first.name}{" "}
            {several && first.is_default && <span className="badge tone-info">Default</span>}
          </>
        }
      >
        {several && !first.is_default && (
          <Button
            look="quiet"
            busy={choosing.isPending}
            onClick={() => choosing.mutate({ account_id: first.id, is_default: true })}
          >
            Make default
          </Button>
        )}
        {(several || first.label) && (
          <Button look="quiet" onClick={() => setLabelling(true)}>
            Label
          </Button>
        )}
      </ConnectionRow>
      {fallbacks.length > 0 && (
        <div className="stack tight fallbacks">
          <span className="small muted">If that refuses a post, Aimee tries:</span>
          {fallbacks.map((each) => (
            <ConnectionRow key={each.id} {...props} connection={each} heading={each.name} />
          ))}
        </div>
      )}
      {can("editor") && first.held.length > 0 && <Held connection={first} />}
      <Problem of={[choosing]} />
      {labelling && <LabelDialog connection={first} close={() => setLabelling(false)} />}
    </li>
  );
}

function ConnectionRow({
  connection,
  heading,
  children,
  account,
  others,
  reconnect,
}: Props & { connection: Connection; heading: ReactNode; children?: ReactNode }): ReactNode {
  const can = useCan();
  const provider = useTool("list_providers", {}).data?.items.find(({ name }) => name === connection.provider);
  const checking = useAction("check_account");
  const [leaving, setLeaving] = useState<Connection>();
  const { id, platform, problem, server_key, checked_at } = connection;
  return (
    <>
      <div className="row spread">
        <div className="grow wide">
          <div className="verbatim">{heading}</div>
          <div className="small muted">
            {connection.provider === platform
              ? "Directly"
              : `Through ${provider?.label ?? connection.provider}`}
            {server_key && ", with the server’s key"} · checked {ago(checked_at)}
          </div>
        </div>
        <span className={`badge ${problem ? "tone-bad" : "tone-good"}`}>
          {problem ? "Needs attention" : "Healthy"}
        </span>
        {can("editor") && (
          <div className="row connection-actions">
            {children}
            <Button
              look="quiet"
              busy={checking.isPending}
              onClick={() => checking.mutate({ account_id: id })}
            >
              Check
            </Button>
            <Button look="quiet" onClick={() => setLeaving(connection)}>
              Disconnect
            </Button>
          </div>
        )}
      </div>
      {problem && (
        <Note
          tone="bad"
          action={can("editor") && <Button onClick={() => reconnect(connection)}>Reconnect</Button>}
        >
          {problem}
        </Note>
      )}
      <Problem of={[checking]} />
      {leaving && (
        <DisconnectDialog
          connection={leaving}
          account={account}
          others={others}
          close={() => setLeaving(undefined)}
        />
      )}
    </>
  );
}

function Held({ connection: { id, held, needs_reconnecting } }: { connection: Connection }): ReactNode {
  const releasing = useAction("release_held_posts");
  const release = (
    <Button
      look="primary"
      disabled={needs_reconnecting}
      busy={releasing.isPending}
      onClick={() => releasing.mutate({ account_id: id, post_ids: held.map(({ post_id }) => post_id) })}
    >
      Release held posts ({held.length})
    </Button>
  );
  return (
    <>
      <Note tone="warn" action={release}>
        These are held, and any that is past its time goes out as soon as you release it:{" "}
        <PostLinks posts={held} />
      </Note>
      <Problem of={[releasing]} />
    </>
  );
}

function LabelDialog({ connection, close }: { connection: Connection; close(): void }): ReactNode {
  const saving = useAction("update_account");
  return (
    <Dialog title={`A label for ${connection.name}`} close={close}>
      <Form
        submit={({ optional }) =>
          saving.mutate({ account_id: connection.id, label: optional("label") ?? null }, { onSuccess: close })
        }
      >
        <Input
          name="label"
          label="What do you call it?"
          placeholder="Bath shop"
          maxLength={60}
          defaultValue={connection.label ?? ""}
          hint="It stands beside the account’s name when you approve a post. The public never sees it."
        />
        <Problem of={[saving]} />
        <div>
          <Button type="submit" look="primary" busy={saving.isPending}>
            Save
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
