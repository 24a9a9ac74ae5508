import type { ReactNode } from "react";
import type { ToolInput, ToolOutput } from "../../server.ts";
import { Check, Input } from "../../ui/form.tsx";
import { type Account, nameOf } from "./grouping.ts";

export type Provider = ToolOutput<"list_providers">["items"][number];
export type Intent = Pick<ToolInput<"start_login">, "separate" | "same_as"> & { label?: string };

function wordsFor(account: Account, provider: Provider): { label: string; hint: string } {
  const name = nameOf(account[0]);
  if (!account.some((connection) => connection.provider === provider.name))
    return {
      label: `Another way to reach ${name}`,
      hint: "If one way refuses a post, Aimee tries the other.",
    };
  return provider.replaceable || provider.lists_accounts
    ? { label: `A replacement for ${name}`, hint: "Its posts go here from now on, the approved ones too." }
    : { label: `${name} again`, hint: "With a new sign-in or key. Its posts stay as they are." };
}

/** Asks what a new connection is to the platform's accounts. Nothing is chosen for the person, since a guess could send posts astray. */
export function Relation({
  accounts,
  provider,
  intent,
  choose,
}: {
  accounts: Account[];
  provider: Provider;
  intent: Intent | undefined;
  choose(intent: Intent): void;
}): ReactNode {
  return (
    <fieldset className="stack">
      <legend>
        You already have {accounts.length > 1 ? "accounts" : "an account"} here. What is this one?
      </legend>
      <Check
        type="radio"
        name="relation"
        label="Another account"
        hint="Such as a second shop. You choose which posts go to it."
        checked={intent?.separate === true}
        onChange={() => choose({ separate: true })}
      />
      {accounts.map((account) => (
        <Check
          key={account[0].id}
          type="radio"
          name="relation"
          {...wordsFor(account, provider)}
          checked={intent?.same_as === account[0].id}
          onChange={() => choose({ same_as: account[0].id })}
        />
      ))}
      {intent?.separate === true && (
        <Input
          label="What do you call it? (optional)"
          placeholder="Bath shop"
          maxLength={60}
          onChange={({ target }) => choose({ separate: true, label: target.value.trim() || undefined })}
        />
      )}
    </fieldset>
  );
}
