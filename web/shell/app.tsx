import { SignedOut } from "./signed-out.tsx";
import "./shell.css";
import { type ReactNode, Suspense, useEffect, useState } from "react";
import { Link, Route, Switch } from "wouter";
import { useLiveUpdates } from "../live.ts";
import { Refusal, reportBrowser, useList, useTool } from "../server.ts";
import { Empty, Problem } from "../ui/feedback.tsx";
import { Navigation } from "./navigation.tsx";
import { PAGES } from "./pages.ts";
import { RestoredBanner } from "./restored.tsx";
import { type Profile, SessionContext } from "./session.tsx";

export function App(): ReactNode {
  const profile = useTool("get_profile", {});
  if (profile.error instanceof Refusal && profile.error.status === 401) return <SignedOut />;
  return profile.data ? (
    <SignedIn profile={profile.data} />
  ) : (
    <main className="page">
      <Problem of={[profile]} />
    </main>
  );
}

function SignedIn({ profile }: { profile: Profile }): ReactNode {
  useLiveUpdates();
  useEffect(() => void reportBrowser(), []);
  const { items: clients, more } = useList("list_user_customers", { limit: 200 });
  useEffect(() => more?.(), [more]);
  const [picked, setPicked] = useState(
    Number(new URLSearchParams(location.search).get("client") ?? localStorage.getItem("client")),
  );
  if (!clients) return null;
  const pickClient = (id = 0): void => {
    localStorage.setItem("client", String(id));
    setPicked(id);
  };
  const clientId = clients.find(({ id }) => id === picked)?.id;
  return (
    <SessionContext
      value={{
        profile,
        clients: clients.toSorted((a, b) => a.name.localeCompare(b.name)),
        clientId,
        pickClient,
      }}
    >
      <div className="shell">
        <Navigation />
        <main>
          <RestoredBanner admin={profile.role === "admin"} />
          {profile.basic_mode && (
            <p className="banner tone-warn">
              <strong>Basic mode.</strong> No model is connected, so Aimee only lays out your own words.{" "}
              {profile.role === "admin" ? (
                <Link href="/settings">Connect a model</Link>
              ) : (
                "An admin can connect one in the settings."
              )}
            </p>
          )}
          <div className="content">
            <Suspense>
              <Switch>
                {PAGES.map(({ href, path = href, component: Component }) => (
                  <Route key={href} path={path}>
                    <Component />
                  </Route>
                ))}
                <div className="page">
                  <Empty title="There is no such page">
                    <Link href="/">Go to the chat</Link>
                  </Empty>
                </div>
              </Switch>
            </Suspense>
          </div>
        </main>
      </div>
    </SessionContext>
  );
}
