import { Data } from "./data.tsx";
import "./clients.css";
import { Plus } from "lucide-react";
import { type ReactNode, useDeferredValue, useState } from "react";
import { Link, useLocation, useParams } from "wouter";
import { useTool } from "../../server.ts";
import { useCan, useSession } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Empty, Loading, Problem } from "../../ui/feedback.tsx";
import { Dialog, Page } from "../../ui/layout.tsx";
import { Campaigns } from "./campaigns.tsx";
import { Facts } from "./facts.tsx";
import { Mail } from "./mail.tsx";
import { NewClientForm } from "./new-client.tsx";
import { Notes } from "./notes.tsx";
import { Notifications } from "./notifications.tsx";
import { Profile } from "./profile.tsx";
import { Site } from "./site.tsx";
import { Voice } from "./voice.tsx";

const SECTIONS = Object.entries({ Profile, Facts, Voice, Notes, Site, Campaigns, Mail, Notifications, Data });

export default function ClientsPage(): ReactNode {
  const { id } = useParams();
  return id ? <OneClient key={id} id={id} /> : <AllClients />;
}

function AllClients(): ReactNode {
  const { clients } = useSession();
  const can = useCan();
  const [, navigate] = useLocation();
  const [adding, setAdding] = useState(false);
  const [typed, setTyped] = useState("");
  const query = useDeferredValue(typed.trim());
  const shown = useTool("search_customers", query ? { query } : null).data?.items ?? clients;
  return (
    <Page
      title="Clients"
      about="The businesses that Aimee writes for."
      actions={
        can("editor") && (
          <Button look="primary" onClick={() => setAdding(true)}>
            <Plus />
            Add a client
          </Button>
        )
      }
    >
      {clients.length > 5 && (
        <input
          type="search"
          aria-label="Search clients"
          placeholder="Search"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
      {shown.length === 0 && (
        <Empty title="No client here">Add a business with its website, and Aimee reads up on it.</Empty>
      )}
      <div className="clients">
        {shown.map(({ id, name, website, description }) => (
          <Link key={id} href={`/clients/${id}`} className="panel client">
            <span className="initial" aria-hidden>
              {[...name][0]}
            </span>
            <span className="stack tight">
              <strong>{name}</strong>
              <span className="small muted">{description ?? website ?? "No description yet"}</span>
            </span>
          </Link>
        ))}
      </div>
      {adding && (
        <Dialog title="Add a client" close={() => setAdding(false)}>
          <NewClientForm action="Add" done={({ id }) => navigate(`/clients/${id}`)} />
        </Dialog>
      )}
    </Page>
  );
}

function OneClient({ id }: { id: string }): ReactNode {
  const query = useTool("fetch_client_context", { client_id: id });
  const client = query.data;
  return (
    <Page narrow title={client?.name ?? "Client"} about={<Link href="/clients">All clients</Link>}>
      <Problem of={[query]} />
      {client
        ? SECTIONS.map(([name, Part]) => <Part key={name} client={client} />)
        : !query.error && <Loading />}
    </Page>
  );
}
