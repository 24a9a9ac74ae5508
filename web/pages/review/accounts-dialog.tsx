import { type ReactNode, useState } from "react";
import { type Post, useAction } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Check, Form } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";

/** The platforms on which the post could go to other accounts than it does. None once any of it may be out. */
export function platformsWithChoice({
  platforms,
  account_choices,
}: Post): [platform: string, label: string][] {
  if (platforms.some(({ delivery }) => ["sending", "sent", "unknown"].includes(delivery))) return [];
  const open = platforms.filter(({ platform, account_id }) =>
    account_choices.some((choice) => choice.platform === platform && choice.id !== account_id),
  );
  return [...new Map(open.map(({ platform, label }) => [platform, label]))];
}

export function AccountsDialog({ post: current, close }: { post: Post; close(): void }): ReactNode {
  const [post] = useState(current);
  const groups = platformsWithChoice(post).map(([platform, label]) => ({
    label,
    choices: post.account_choices.filter((choice) => choice.platform === platform),
  }));
  const [chosen, setChosen] = useState(
    groups
      .flatMap(({ choices }) => choices.map(({ id }) => id))
      .filter((id) => post.platforms.some(({ account_id }) => account_id === id)),
  );
  const saving = useAction("set_post_accounts");
  const toggle = (id: number): void =>
    setChosen(chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id]);
  const lacking = groups.find(({ choices }) => !choices.some(({ id }) => chosen.includes(id)));
  return (
    <Dialog title="Which accounts should it go to?" close={close}>
      <Form
        submit={() =>
          saving.mutate(
            { post_id: post.id, revision: post.revision, account_ids: chosen },
            { onSuccess: close },
          )
        }
      >
        {groups.map(({ label, choices }) => (
          <fieldset key={label} className="stack tight">
            <legend>{label}</legend>
            {choices.map(({ id, name }) => (
              <Check key={id} label={name} checked={chosen.includes(id)} onChange={() => toggle(id)} />
            ))}
          </fieldset>
        ))}
        {post.status !== "pending_review" && (
          <Note tone="info">With other accounts it has to be approved again.</Note>
        )}
        <Problem of={[saving]} />
        <div className="row">
          <Button type="submit" look="primary" disabled={Boolean(lacking)} busy={saving.isPending}>
            Use these accounts
          </Button>
          {lacking && <span className="small muted">Choose at least one on {lacking.label}.</span>}
        </div>
      </Form>
    </Dialog>
  );
}
