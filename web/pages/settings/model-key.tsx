import type { ReactNode } from "react";
import { Button } from "../../ui/button.tsx";
import { Note } from "../../ui/feedback.tsx";
import { Input } from "../../ui/form.tsx";
import { forgetAttempt } from "./model-attempt.ts";
import type { Provider, ServerChoice } from "./model-server.ts";

interface Props {
  choice: ServerChoice;
  providers: Provider[];
  saved: boolean;
}

export function KeyField({ choice, providers, saved }: Props): ReactNode {
  const { provider, key } = choice;
  const setKey = (next: string): void => {
    forgetAttempt();
    choice.setKey(next);
  };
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
      onPaste={(event) => {
        // Dots do not show that a key is there already.
        event.preventDefault();
        setKey(event.clipboardData.getData("text").trim() || key);
      }}
      placeholder={saved ? "Saved. Leave empty to keep it." : needless}
      hint={links.length > 0 && <>Get a key from {links}.</>}
    />
  );
}

/** Why a key that was pasted is going nowhere. */
export function KeyNote({ choice: { key, provider, aside, setKey } }: { choice: ServerChoice }): ReactNode {
  if (key && !provider)
    return (
      <Note tone="info" role="status">
        Which provider is this key from? It is sent nowhere until you choose.
      </Note>
    );
  if (!aside || !provider) return null;
  const here = provider.name === "other" ? "this server" : provider.label;
  const use = (): void => {
    forgetAttempt();
    setKey(aside.key);
  };
  return (
    <Note tone="info" role="status" action={aside.mayFit && <Button onClick={use}>Use it for {here}</Button>}>
      The key you pasted is kept for {aside.label}, and was not sent to {here}.
    </Note>
  );
}
