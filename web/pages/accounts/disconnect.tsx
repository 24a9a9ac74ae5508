import { type ReactNode, useEffect } from "react";
import { counted, listed } from "../../format.ts";
import { useAction, useList } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Loading, Note, Problem } from "../../ui/feedback.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { type Account, type Connection, nameOf } from "./grouping.ts";
import { PostLinks } from "./post-links.tsx";

interface Props {
  connection: Connection;
  account: Account;
  others: Account[];
}

export function DisconnectDialog({
  connection,
  account,
  others,
  close,
}: Props & { close(): void }): ReactNode {
  const removing = useAction("disconnect_account");
  const left = account.filter(({ id }) => id !== connection.id);
  return (
    <Dialog title={`Disconnect ${left.length > 0 ? connection.name : nameOf(connection)}?`} close={close}>
      {left.length > 0 ? (
        <p>
          Aimee still reaches this account as {listed(left.map(({ name }) => name))}, so its posts keep their
          times.
        </p>
      ) : (
        <Consequences connection={connection} others={others} />
      )}
      <p className="small muted">Aimee forgets its key. What is posted already stays up.</p>
      <Problem of={[removing]} />
      <div className="row">
        <Button
          look="danger"
          busy={removing.isPending}
          onClick={() => removing.mutate({ account_id: connection.id }, { onSuccess: close })}
        >
          Disconnect it
        </Button>
        <Button onClick={close}>Keep it</Button>
      </div>
    </Dialog>
  );
}

/** What becomes of an account's posts when its last connection goes. */
function Consequences({ connection, others }: Omit<Props, "account">): ReactNode {
  const unsent = useList("list_deliveries", {
    client_id: connection.client_id,
    delivery: ["pending", "held", "failed"],
    limit: 200,
  });
  const { items, more } = unsent;
  useEffect(() => more?.(), [more]);
  if (!items || more) return unsent.error ? <Problem of={[unsent]} /> : <Loading />;
  const waiting = items.filter(({ account_id, dropped }) => account_id === connection.account_id && !dropped);
  const [heir] = others.find(([first]) => first.is_default) ?? others[0] ?? [];
  return (
    <>
      {waiting.length === 0 ? (
        <p>No post is scheduled for it.</p>
      ) : (
        <Note tone="warn">
          {counted(waiting.length, "approved post")} cannot go out there until you connect it again
          {heir && " or choose another account"}: <PostLinks posts={waiting.toReversed()} />
        </Note>
      )}
      <p>
        {heir
          ? `Drafts that wait for review move to ${nameOf(heir)}, unless you chose this account for them. Nothing goes out there until you approve it.`
          : "Drafts that wait for review become yours to copy and post by hand."}
      </p>
    </>
  );
}
