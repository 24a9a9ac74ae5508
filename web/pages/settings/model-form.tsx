import { type ReactNode, useEffect, useState } from "react";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Form, Input, Select, type Values } from "../../ui/form.tsx";
import { Tabs } from "../../ui/layout.tsx";
import { forgetAttempt, isRunning, testAndSave, useAttempt } from "./model-attempt.ts";
import { KeyField, KeyNote } from "./model-key.tsx";
import {
  type Current,
  type ModelList,
  type Provider,
  type ServerChoice,
  useModelList,
  useServerChoice,
} from "./model-server.ts";
import { Outcome } from "./model-test.tsx";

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
  const attempt = useAttempt();
  const running = isRunning(attempt);
  const saved = attempt?.stage === "saved";
  useEffect(() => {
    if (saved) choice.reset();
  }, [saved]);
  const submit = ({ text, optional, amount }: Values): void => {
    if (!server) return;
    void testAndSave({
      ...server,
      model: optional("model"),
      models: Object.fromEntries(AGENTS.map(([agent]) => [agent, optional(agent)])),
      fallback_model: text("fallback_model"),
      vision_model: text("vision_model"),
      window: amount("window") ?? null,
    });
  };
  const kept = inUse ? current : undefined;
  const moved = provider?.name === current.provider && current.base_url !== provider?.base_url;
  const usual = provider?.base_url && !provider.local && !moved;
  return (
    <Form submit={submit} onChange={forgetAttempt}>
      <fieldset className="stack" disabled={running}>
        <KeyField choice={choice} providers={providers} saved={Boolean(kept?.has_key && !kept.problem)} />
        <div className="providers">
          <Tabs<Provider["name"] | "">
            value={provider?.name ?? ""}
            options={providers.map(({ name, label }) => [name, label])}
            choose={(name) => {
              forgetAttempt();
              if (name) choice.pick(name);
            }}
          />
        </div>
        <KeyNote choice={choice} />
        {provider && (
          <div key={provider.name} className="stack">
            {!usual && <AddressField choice={choice} />}
            {(server || !usual) && (
              <ModelField
                list={list}
                inUse={kept?.models?.liaison}
                provider={provider}
                quiet={Boolean(attempt?.stage === "unsaved" && attempt.tried)}
              />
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
      {attempt && <Outcome attempt={attempt} providers={providers} />}
      <div className="row">
        <Button type="submit" look="primary" disabled={!server} busy={running}>
          Test and save
        </Button>
        {children}
      </div>
    </Form>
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
  quiet,
}: {
  list: ModelList;
  inUse: string | undefined;
  provider: Provider;
  /** The test below says what is wrong. */
  quiet: boolean;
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
    return quiet ? null : (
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
      {advice && !asksForName && !quiet && (
        <Note tone={state === "listed" ? "warn" : "bad"} role="alert" action={state !== "bad-key" && again}>
          {advice}
        </Note>
      )}
      {!quiet && <Problem of={[list]} />}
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
        name="vision_model"
        label="For pictures"
        list="listed-models"
        placeholder="The same"
        defaultValue={kept?.vision_model ?? ""}
      />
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
