import type { ReactNode } from "react";
import { type Client, call, reportBrowser, useTask } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Input, type Values } from "../../ui/form.tsx";

export function NewClientForm({ action, done }: { action: string; done(client: Client): void }): ReactNode {
  // `done` is part of the task, because the new client can replace this form before the call returns.
  const creating = useTask(async ({ text, optional }: Values) => {
    await reportBrowser();
    done(await call("create_client", { name: text("name"), website: optional("website") }));
  });
  return (
    <Form submit={creating.mutate}>
      <Input name="name" label="Business name" required placeholder="Café Lune" />
      <Input
        name="website"
        label="Website"
        inputMode="url"
        placeholder="cafelune.com"
        hint="Optional. Aimee reads it, so she need invent nothing."
      />
      <Problem of={[creating]} />
      <Button type="submit" look="primary" busy={creating.isPending}>
        {action}
      </Button>
    </Form>
  );
}
