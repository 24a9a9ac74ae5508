import { Fragment, type MouseEvent, type ReactNode, useState } from "react";
import { titled } from "../../format.ts";
import { call, type ToolInput, useAction, useTask, useTool } from "../../server.ts";
import { usePlatforms } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Check, Form, Input, Select, type Values, valuesOf } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { Secret } from "../../ui/secret.tsx";
import { accountsOn, type Connection, nameOf } from "./grouping.ts";
import { Logins } from "./logins.tsx";
import { type Intent, type Provider, Relation } from "./relation.tsx";

export function ConnectDialog({
  clientId,
  connections,
  again,
  close,
}: {
  clientId: number;
  connections: Connection[];
  again?: Connection;
  close(): void;
}): ReactNode {
  const platforms = usePlatforms();
  const [platform, setPlatform] = useState<string>(again?.platform ?? "instagram");
  const [chosen, setChosen] = useState(again?.provider ?? "");
  const providers =
    useTool("list_providers", {}).data?.items.filter((each) => each.platforms.includes(platform)) ?? [];
  const provider = providers.find(({ name }) => name === chosen) ?? providers[0];
  const [answer, setAnswer] = useState<Intent>();
  const [secret, setSecret] = useState<string>();
  const accounts = accountsOn(connections, platform);
  const asking = !again && accounts.length > 0;
  const intent = again ? { same_as: again.id } : asking ? answer : {};
  const done = (signingSecret: string | null): void => (signingSecret ? setSecret(signingSecret) : close());
  const title = again ? `Reconnect ${nameOf(again)}` : "Connect an account";
  if (secret)
    return (
      <Dialog title={title} close={close}>
        <Note tone="good">
          Connected. Each request is signed with this secret, in the Standard Webhooks format.
        </Note>
        <Secret value={secret} />
        <div>
          <Button onClick={close}>Done</Button>
        </div>
      </Dialog>
    );
  return (
    <Dialog title={title} close={close}>
      <div className="grid fine">
        <Select
          label="Platform"
          value={platform}
          disabled={again !== undefined}
          onChange={({ target }) => {
            setPlatform(target.value);
            setAnswer(undefined);
          }}
          options={platforms.map((each) => [each.platform, each.label])}
        />
        <Select
          label="Through"
          value={provider?.name}
          onChange={({ target }) => setChosen(target.value)}
          options={providers.map(({ name, label }) => [
            name,
            name === platform ? `${label}, directly` : label,
          ])}
        />
      </div>
      {provider && asking && (
        <Relation accounts={accounts} provider={provider} intent={answer} choose={setAnswer} />
      )}
      {provider && intent && (
        <Fragment key={provider.name}>
          <Logins clientId={clientId} provider={provider} intent={intent} />
          <Credentials
            clientId={clientId}
            platform={platform}
            provider={provider}
            intent={intent}
            done={done}
          />
        </Fragment>
      )}
    </Dialog>
  );
}

interface Props {
  clientId: number;
  platform: string;
  provider: Provider;
  intent: Intent;
  done(signingSecret: string | null): void;
}

function Credentials({ clientId, platform, provider, intent, done }: Props): ReactNode {
  // Not in `onSuccess`: the list may hear of the account first, and this form then gives way to the question.
  const connecting = useTask(async (request: ToolInput<"connect_account">) =>
    done((await call("connect_account", request)).signing_secret),
  );
  const [listing, linking] = [useAction("list_provider_accounts"), useAction("get_connect_link")];
  const access = ({
    checked,
    amount,
    optional,
  }: Values): { provider: string; credentials: Record<string, unknown> } => ({
    provider: provider.name,
    credentials: Object.fromEntries(
      provider.fields.map(({ name, type }) => [
        name,
        type === "boolean" ? checked(name) : type === "string" ? optional(name) : amount(name),
      ]),
    ),
  });
  const typed = ({ currentTarget }: MouseEvent<HTMLButtonElement>): Values =>
    valuesOf(currentTarget.form as HTMLFormElement);
  const connect = (values: Values): void =>
    connecting.mutate({
      client_id: clientId,
      platform,
      ...access(values),
      account_id: values.optional("account_id"),
      ...intent,
    });
  const found = listing.data?.items.filter((each) => each.platform === platform);
  return (
    <Form submit={connect}>
      {provider.fields.map(({ name, type, required, secret, description }) => {
        const label = titled(name).replace(/\b(?:api|url|id)\b/gi, (word) => word.toUpperCase());
        if (type === "boolean") return <Check key={name} name={name} label={label} hint={description} />;
        const hint =
          provider.lists_accounts && secret
            ? `Leave it empty to use the key that you gave before${provider.has_server_key ? ", or the server’s" : ""}.`
            : description;
        return (
          <Input
            key={name}
            name={name}
            label={label}
            hint={hint}
            required={required && !provider.lists_accounts}
            type={secret ? "password" : "text"}
            autoComplete="off"
          />
        );
      })}
      {found && found.length > 0 && (
        <Select
          name="account_id"
          label="Account"
          options={found.map(({ account_id, name }) => [account_id, name])}
        />
      )}
      {found?.length === 0 && <Note tone="warn">That key has no account on this platform yet.</Note>}
      {linking.data && (
        <Note tone="info">
          <a href={linking.data.url} target="_blank" rel="noreferrer">
            Sign in to the network at {provider.label}
          </a>
          , then find the accounts again.
        </Note>
      )}
      <Problem of={[connecting, listing, linking]} />
      <div className="row">
        <Button type="submit" look="primary" busy={connecting.isPending}>
          Connect
        </Button>
        {provider.lists_accounts && (
          <Button busy={listing.isPending} onClick={(event) => listing.mutate(access(typed(event)))}>
            Find accounts
          </Button>
        )}
        {provider.has_connect_link && (
          <Button
            busy={linking.isPending}
            onClick={(event) => linking.mutate({ ...access(typed(event)), platform })}
          >
            Add one at {provider.label}
          </Button>
        )}
      </div>
    </Form>
  );
}
