import type { ReactNode } from "react";
import { useAction } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import type { Intent, Provider } from "./relation.tsx";

/** Connecting by signing in at the network, where an app has been set up for it. */
export function Logins({
  clientId,
  provider,
  intent,
}: {
  clientId: number;
  provider: Provider;
  intent: Intent;
}): ReactNode {
  const starting = useAction("start_login");
  const [first] = provider.logins;
  if (!first) return null;
  const ready = provider.logins.filter(({ missing_settings }) => missing_settings.length === 0);
  if (ready.length === 0)
    return (
      <Note tone="info">{`To connect by signing in, register an app at ${provider.label} with the redirect address ${first.redirect_uri}, and set ${first.missing_settings.join(" and ")}. Or paste a token:`}</Note>
    );
  const start = (login: string): void =>
    starting.mutate(
      { client_id: clientId, provider: provider.name, login, ...intent },
      { onSuccess: ({ url }) => location.assign(url) },
    );
  return (
    <>
      <div className="row">
        {ready.map(({ name, label }) => (
          <Button key={name} look="primary" busy={starting.isPending} onClick={() => start(name)}>
            {label}
          </Button>
        ))}
      </div>
      <Problem of={[starting]} />
      <p className="small muted">Or paste a token:</p>
    </>
  );
}
