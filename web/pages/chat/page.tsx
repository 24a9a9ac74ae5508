import "./chat.css";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useSearchParams } from "wouter";
import { useAction, useList, useTool } from "../../server.ts";
import { useSession } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { useSteady } from "../../ui/steady.ts";
import { useActivity } from "./activity.ts";
import { Composer } from "./composer.tsx";
import { FromAimee, FromPerson, Working } from "./messages.tsx";
import { QuickActions, Welcome } from "./welcome.tsx";

const AWAY_MS = 6 * 3600_000;

export default function ChatPage(): ReactNode {
  const [search, setSearch] = useSearchParams();
  const name = search.get("c") ?? "main";
  const others = useTool("list_conversations", {}).data?.items ?? [];
  const conversations = others.some(({ id }) => id === name)
    ? others
    : [{ id: name, title: "New conversation" }, ...others];
  return (
    <div className="chat">
      <title>Aimee</title>
      <header className="chat-top row">
        <h1 className="unseen">Chat</h1>
        <select
          aria-label="Conversation"
          value={name}
          onChange={({ target }) => setSearch({ c: target.value })}
        >
          {conversations.map(({ id, title }) => (
            <option key={id} value={id}>
              {id === "main" ? "Main conversation" : title}
            </option>
          ))}
        </select>
        <Button look="quiet" onClick={() => setSearch({ c: `chat-${Date.now().toString(36)}` })}>
          <Plus />
          New
        </Button>
      </header>
      <Conversation key={name} name={name} />
    </div>
  );
}

function Conversation({ name }: { name: string }): ReactNode {
  const { clientId } = useSession();
  const messages = useList("list_messages", { conversation_id: name, limit: 40 });
  const activity = useActivity(name);
  const sending = useAction("send_message");
  const send = (text: string, media_ids?: number[], client_id = clientId): Promise<unknown> =>
    sending.mutateAsync({ text, media_ids, client_id, conversation_id: name, wait: false });
  // A failure is shown above the composer.
  const say = (text: string, client_id?: number): void =>
    void send(text, undefined, client_id).catch(() => undefined);

  const entries = messages.items?.toReversed() ?? [];
  const firstReply = (runId: number | null): number | undefined =>
    entries.find(({ from, run_id }) => from === "aimee" && run_id === runId)?.id;
  const running = entries.find(({ answered, run_id }) => !answered && !firstReply(run_id))?.run_id;
  const last = entries.at(-1);
  // A new card's Approve arrives just where the last one's was.
  const steady = useSteady(messages.items && String(entries.findLast(({ card }) => card)?.id));
  return (
    <>
      <div className="chat-scroll">
        <div className="chat-log" role="log" aria-label="Messages">
          {messages.more && (
            <Button look="quiet" onClick={messages.more}>
              Show earlier messages
            </Button>
          )}
          {messages.items?.length === 0 && <Welcome say={say} />}
          {entries.map((entry) =>
            entry.from === "person" ? (
              <FromPerson key={entry.id} entry={entry} />
            ) : (
              <FromAimee
                key={entry.id}
                entry={entry}
                steady={steady}
                steps={firstReply(entry.run_id) === entry.id ? activity[entry.run_id ?? 0]?.steps : undefined}
              />
            ),
          )}
          {running && <Working key={running} runId={running} activity={activity[running]} />}
          {last && !running && Date.now() - Date.parse(last.created_at) > AWAY_MS && (
            <QuickActions say={say} />
          )}
        </div>
      </div>
      <div className="chat-bottom stack">
        <Problem of={[sending, messages]} />
        <Composer send={send} />
      </div>
    </>
  );
}
