import { type ReactNode, useState } from "react";
import { call, type ToolInput, useAction, useTask } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Form, Input, Select, type Values } from "../../ui/form.tsx";
import { Tabs } from "../../ui/layout.tsx";
import {
  type Current,
  type ModelList,
  type Provider,
  type ServerChoice,
  useModelList,
  useServerChoice,
} from "./model-server.ts";
import { type Tested, Testing, TestResults } from "./model-test.tsx";

type Choice = ToolInput<"test_model_settings">;

const AGENTS = [
  ["liaison", "For chatting"],
  ["creator", "For writing"],
  ["critic", "For checking"],
] as const;
const ANOTHER = "";

interface Props {
  current: Current;
  providers: Provider[];
  /** More buttons. */
  children: ReactNode;
}

export function ModelForm({ current, providers, children }: Props): ReactNode {
  const choice = useServerChoice(current, providers);
  const { provider, server, inUse } = choice;
  const list = useModelList(choice);
  const saving = useAction("set_model_settings");
  const save = async (tried: Choice, { items }: Tested): Promise<void> => {
    const blind_models = items.filter(({ sees }) => sees === false).map(({ model }) => model);
    await saving.mutateAsync({ ...tried, blind_models }, { onSuccess: choice.reset }).catch(() => undefined);
  };
  const testing = useTask(async (tried: Choice) => {
    const tested = await call("test_model_settings", tried);
    if (tested.ok) await save(tried, tested);
    return tested;
  });
  const forget = (): void => [testing, saving].forEach(({ reset }) => void reset());
  const submit = ({ text, optional, amount }: Values): void => {
    if (!server) return;
    saving.reset();
    testing.mutate({
      ...server,
      model: optional("model"),
      models: Object.fromEntries(AGENTS.map(([agent]) => [agent, optional(agent)])),
      fallback_model: text("fallback_model"),
      window: amount("window") ?? null,
    });
  };
  const kept = inUse ? current : undefined;
  const moved = provider?.name === current.provider && current.base_url !== provider?.base_url;
  const usual = provider?.base_url && !provider.local && !moved;
  return (
    <Form submit={submit} onChange={forget}>
      <fieldset className="stack" disabled={testing.isPending}>
        <KeyField choice={choice} providers={providers} saved={Boolean(kept?.has_key && !kept.problem)} />
        {choice.key && !provider && (
          <Note tone="info" role="status">
            Which provider is this key from? It is sent nowhere until you choose.
          </Note>
        )}
        <div className="providers">
          <Tabs<Provider["name"] | "">
            value={provider?.name ?? ""}
            options={providers.map(({ name, label }) => [name, label])}
            choose={(name) => {
              forget();
              if (name) choice.pick(name);
            }}
          />
        </div>
        {provider && (
          <div key={provider.name} className="stack">
            {!usual && <AddressField choice={choice} />}
            {(server || !usual) && (
              <ModelField list={list} inUse={kept?.models?.liaison} provider={provider} />
            )}
            <details className="model-more">
              <summary className="small muted">More settings</summary>
              <div className="stack">
                <MoreFields kept={provider.name === current.provider ? current : undefined} list={list} />
                {usual && <AddressField choice={choice} />}
              </div>
            </details>
          </div>
        )}
      </fieldset>
      {testing.isPending && <Testing local={Boolean(provider?.local)} />}
      {testing.data && (
        <TestResults
          tested={testing.data}
          saved={saving.isSuccess}
          saveAnyway={() => void save(testing.variables, testing.data)}
        />
      )}
      <Problem of={[testing, saving]} />
      <div className="row">
        <Button type="submit" look="primary" disabled={!server} busy={testing.isPending || saving.isPending}>
          Test and save
        </Button>
        {children}
      </div>
    </Form>
  );
}

function KeyField({
  choice,
  providers,
  saved,
}: {
  choice: ServerChoice;
  providers: Provider[];
  saved: boolean;
}): ReactNode {
  const { provider, key, setKey } = choice;
  const sources = (provider ? [provider] : providers.slice(0, 4)).filter(({ key_page }) => key_page);
  const links = sources.map(({ label, key_page }, at) => (
    <span key={label}>
      {at > 0 && (at === sources.length - 1 ? " or " : ", ")}
      <a href={key_page ?? undefined} target="_blank" rel="noreferrer">
        {label}
      </a>
    </span>
  ));
  const needless = provider && !provider.key_page ? "Leave empty if the server needs none" : "Paste it here";
  return (
    <Input
      label="API key"
      type="password"
      autoComplete="new-password"
      value={key}
      onChange={({ target }) => setKey(target.value)}
      placeholder={saved ? "Saved. Leave empty to keep it." : needless}
      hint={links.length > 0 && <>Get a key from {links}.</>}
    />
  );
}

function AddressField({ choice }: { choice: ServerChoice }): ReactNode {
  const azure = choice.provider?.name === "azure";
  return (
    <Input
      label="Address"
      inputMode="url"
      autoCapitalize="off"
      spellCheck={false}
      value={choice.address}
      onChange={({ target }) => choice.typeAddress(target.value)}
      onBlur={choice.finishAddress}
      placeholder={azure ? "https://….openai.azure.com/…" : "https://…/v1"}
      hint={azure && "The Target URI on your deployment's page."}
    />
  );
}

function ModelField({
  list,
  inUse,
  provider,
}: {
  list: ModelList;
  inUse: string | undefined;
  provider: Provider;
}): ReactNode {
  const [own, setOwn] = useState<{ name: string; typed: boolean }>();
  const { items = [], suggested, advice, state } = list.data ?? {};
  const name = own?.name ?? (inUse || suggested || "");
  const options = items.map(({ id, tools, sees }): [string, string] => {
    const remark =
      tools === false
        ? "cannot call tools"
        : id === suggested
          ? "suggested"
          : sees === false && "sees no pictures";
    return [id, remark ? `${id} (${remark})` : id];
  });
  if (!items.some(({ id }) => id === name)) options.unshift([name, name]);
  const asksForName = state === "no-list";
  const hint = list.isFetching
    ? `Asking ${provider.name === "other" ? "the server" : provider.label} for its models…`
    : asksForName && !name && advice;
  const again = (
    <Button busy={list.isFetching} onClick={() => void list.refetch()}>
      Look again
    </Button>
  );
  // No name would help.
  if (state === "bad-key" && !name)
    return (
      <Note tone="bad" role="alert">
        {advice}
      </Note>
    );
  return (
    <>
      {items.length > 0 && name && !own?.typed ? (
        <Select
          name="model"
          label="Model name"
          value={name}
          options={[...options, [ANOTHER, "Another…"]]}
          onChange={({ target: { value } }) => setOwn({ name: value, typed: value === ANOTHER })}
        />
      ) : (
        <Input
          name="model"
          label="Model name"
          required={asksForName}
          autoCapitalize="off"
          spellCheck={false}
          value={name}
          hint={hint}
          onChange={({ target }) => setOwn({ name: target.value, typed: true })}
        />
      )}
      {advice && !asksForName && (
        <Note tone={state === "listed" ? "warn" : "bad"} role="alert" action={state !== "bad-key" && again}>
          {advice}
        </Note>
      )}
      <Problem of={[list]} />
    </>
  );
}

function MoreFields({ kept, list }: { kept: Current | undefined; list: ModelList }): ReactNode {
  const models = kept?.models;
  return (
    <div className="grid fine">
      {AGENTS.map(([agent, label]) => (
        <Input
          key={agent}
          name={agent}
          label={label}
          list="listed-models"
          placeholder="The same"
          defaultValue={models?.[agent] === models?.liaison ? "" : models?.[agent]}
        />
      ))}
      <Input
        name="fallback_model"
        label="If one fails"
        list="listed-models"
        placeholder="None"
        defaultValue={kept?.fallback_model ?? ""}
      />
      <Input
        name="window"
        label="Context window"
        type="number"
        min={2048}
        max={10_000_000}
        placeholder="In tokens"
        defaultValue={kept?.window ?? ""}
      />
      <datalist id="listed-models">
        {list.data?.items.map(({ id }) => (
          <option key={id} value={id} />
        ))}
      </datalist>
    </div>
  );
}
