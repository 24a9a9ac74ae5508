import "./accounts.css";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Client, useList } from "../../server.ts";
import { ForOneClient, useCan, usePlatformLabel } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { PlatformMark } from "../../ui/draft.tsx";
import { Empty, Listing } from "../../ui/feedback.tsx";
import { Page } from "../../ui/layout.tsx";
import { AccountItem } from "./account.tsx";
import { ConnectDialog } from "./connect.tsx";
import { type Account, accountsOn, type Connection } from "./grouping.ts";

export default function AccountsPage(): ReactNode {
  return (
    <Page narrow title="Accounts" about="Where approved posts go.">
      <ForOneClient>{(client) => <Accounts client={client} />}</ForOneClient>
    </Page>
  );
}

function Accounts({ client }: { client: Client }): ReactNode {
  const can = useCan();
  const [connecting, setConnecting] = useState(false);
  const [againId, setAgainId] = useState(Number(new URLSearchParams(location.search).get("reconnect")));
  const connections = useList("list_accounts", { client_id: client.id });
  const again = connections.items?.find(({ id }) => id === againId);
  const close = (): void => {
    setConnecting(false);
    setAgainId(0);
  };
  return (
    <>
      {can("editor") && (
        <div>
          <Button look="primary" onClick={() => setConnecting(true)}>
            <Plus />
            Connect an account
          </Button>
        </div>
      )}
      <Listing
        list={connections}
        empty={
          <Empty title="No account is connected">
            Until one is, an approved post of {client.name} is yours to copy and post by hand.
          </Empty>
        }
      >
        {(items) =>
          [...new Set(items.map(({ platform }) => platform))].map((platform) => (
            <OnPlatform
              key={platform}
              platform={platform}
              accounts={accountsOn(items, platform)}
              reconnect={({ id }) => setAgainId(id)}
            />
          ))
        }
      </Listing>
      {(connecting || again) && connections.items && (
        <ConnectDialog clientId={client.id} connections={connections.items} again={again} close={close} />
      )}
    </>
  );
}

function OnPlatform({
  platform,
  accounts,
  reconnect,
}: {
  platform: string;
  accounts: Account[];
  reconnect(connection: Connection): void;
}): ReactNode {
  const label = usePlatformLabel()(platform);
  return (
    <section className="panel stack accounts" aria-label={label}>
      <header className="row">
        <PlatformMark platform={platform} />
        <h2>{label}</h2>
        {accounts.length > 1 && (
          <span className="small muted">
            A new post goes to the default, unless you choose others for it.
          </span>
        )}
      </header>
      <ul className="list">
        {accounts.map((account) => (
          <AccountItem
            key={account[0].account_id}
            account={account}
            others={accounts.filter((other) => other !== account)}
            reconnect={reconnect}
          />
        ))}
      </ul>
    </section>
  );
}
