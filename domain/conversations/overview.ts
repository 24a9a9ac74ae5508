import { counted, listed, oneLine } from "../../core/text.ts";
import { platformLabel } from "../content/platforms.ts";
import { STATUS_WORDS } from "../posts/status.ts";
import type { Situation } from "./situation.ts";

/** Someone's own words inside a Markdown reply. */
export function literal(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>~]/g, "\\$&");
}

export function describeStatus({ posts, post_count, clients, accounts = [] }: Situation): string {
  if (post_count === 0) return "Nothing is waiting. Tell me what you would like to announce.";
  const lines = posts.map(({ id, title, status, platforms, versions, client_id, goes_out }) => {
    const client = clients.length > 1 && clients.find((known) => known.id === client_id);
    const where = listed(
      versions?.map(({ platform, account_id, delivery }) => {
        const account = accounts.find(({ id }) => id === account_id);
        const name = account ? ` as ${literal(account.label ?? account.name)}` : "";
        return `${platformLabel(platform)}${name}${delivery === "pending" ? "" : `: ${delivery}`}`;
      }) ?? platforms.map(platformLabel),
    );
    return `- **Post ${id}**${client ? ` for ${literal(client.name)}` : ""}, ${STATUS_WORDS[status]}${goes_out ? ` for ${goes_out}` : ""}: ${literal(title)} (${where})`;
  });
  return [
    `You have ${counted(post_count, "open post")}:\n`,
    ...lines,
    ...more(post_count - posts.length),
  ].join("\n");
}

export function describeClients({ clients, client_count }: Situation): string {
  if (client_count === 0) return "You have no client yet. Tell me your business's name and website.";
  const lines = clients.map(({ name, website }) => `- **${literal(name)}**${website ? `, ${website}` : ""}`);
  return [
    `You have ${counted(client_count, "client")}:\n`,
    ...lines,
    ...more(client_count - clients.length),
  ].join("\n");
}

function more(count: number): string[] {
  return count > 0 ? [`- and ${count.toLocaleString("en")} more`] : [];
}
