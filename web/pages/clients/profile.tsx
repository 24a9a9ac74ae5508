import type { ReactNode } from "react";
import { useAction } from "../../server.ts";
import { useCan, usePlatforms } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Check, Form, Input, Select, TextArea, type Values } from "../../ui/form.tsx";
import { Section } from "../../ui/layout.tsx";
import type { SectionProps } from "./section.ts";

export function Profile({ client }: SectionProps): ReactNode {
  const can = useCan();
  const platforms = usePlatforms();
  const saving = useAction("update_company_info");
  const zones = [...new Set([client.timezone, "UTC", ...Intl.supportedValuesOf("timeZone")])];
  // Sending the website has it read again, and sending a proposal confirms it, so these go only when changed.
  const changed = (
    name: "website" | "timezone" | "country" | "language",
    value: string,
  ): string | null | undefined => (value === (client[name] ?? "") ? undefined : value || null);
  const save = ({ text, optional, amount, checked, all }: Values): void =>
    saving.mutate({
      client_id: client.id,
      name: text("name"),
      website: changed("website", text("website")),
      description: optional("description") ?? null,
      timezone: changed("timezone", text("timezone")) ?? undefined,
      country: changed("country", text("country")),
      language: changed("language", text("language")),
      industries: text("industries"),
      platforms: all("platforms"),
      max_unsent_posts: amount("max_unsent_posts"),
      max_daily_suggestions: amount("max_daily_suggestions"),
      auto_publish: checked("auto_publish"),
    });
  return (
    <Section title="Profile">
      <ProposedPlace client={client} />
      <Form submit={save} onChange={saving.reset}>
        <fieldset className="stack" disabled={!can("editor")}>
          <div className="grid">
            <Input name="name" label="Name" required defaultValue={client.name} />
            <Input name="website" label="Website" defaultValue={client.website ?? ""} />
          </div>
          <TextArea
            name="description"
            label="Description"
            defaultValue={client.description ?? ""}
            placeholder="What the business does, and for whom."
          />
          <div className="grid fine" key={[client.timezone, client.country, client.language].join()}>
            <Select
              name="timezone"
              label="Time zone"
              defaultValue={client.timezone}
              options={zones.map((zone) => [zone, zone])}
            />
            <Input
              name="language"
              label="Language"
              defaultValue={client.language ?? ""}
              placeholder="As the website"
            />
            <Input
              name="country"
              label="Country"
              maxLength={2}
              defaultValue={client.country ?? ""}
              placeholder="Two letters"
            />
            <Input
              name="max_unsent_posts"
              label="Most unsent posts"
              type="number"
              min={0}
              defaultValue={client.max_unsent_posts}
            />
            <Input
              name="max_daily_suggestions"
              label="Most suggestions a day"
              type="number"
              min={0}
              defaultValue={client.max_daily_suggestions}
            />
          </div>
          <Input
            name="industries"
            label="Industries"
            defaultValue={client.industries.join(", ")}
            placeholder="Separated by commas"
          />
          <fieldset>
            <legend>Usually posts on</legend>
            <div className="grid fine">
              {platforms.map(({ platform, label }) => (
                <Check
                  key={platform}
                  name="platforms"
                  value={platform}
                  label={label}
                  defaultChecked={client.platforms.includes(platform)}
                />
              ))}
            </div>
          </fieldset>
          <Check
            name="auto_publish"
            label="Publish without asking"
            defaultChecked={client.auto_publish}
            hint="A first draft that the critic passes is approved by policy and goes out with nobody having read it."
          />
          <Problem of={[saving]} />
          {saving.isSuccess && (
            <Note tone="good" role="status">
              Saved.
            </Note>
          )}
          {can("editor") && (
            <div>
              <Button type="submit" look="primary" busy={saving.isPending}>
                Save the profile
              </Button>
            </div>
          )}
        </fieldset>
      </Form>
    </Section>
  );
}

/** Says where a zone that nobody gave came from. */
function ProposedPlace({ client }: SectionProps): ReactNode {
  const can = useCan();
  const answering = useAction("answer_place_proposal");
  const { id, timezone, timezone_source: source, suggested_timezone: suggested } = client;
  if (source === "person") return null;
  const also = client.unconfirmed.flatMap((field) =>
    field !== "timezone" && client[field] ? `, the ${field} ${client[field]}` : [],
  );
  const take = (zone: string, label: string): ReactNode => (
    <Button
      key={zone}
      busy={answering.isPending}
      onClick={() => answering.mutate({ client_id: id, accept: true, timezone: zone })}
    >
      {label}
    </Button>
  );
  const others = new Set([suggested ?? timezone, Intl.DateTimeFormat().resolvedOptions().timeZone]);
  others.delete(timezone);
  return (
    <>
      <Note tone="warn">
        {source
          ? `Proposed from ${source === "site" ? "the website" : "your browser"}: the time zone ${timezone}${also.join("")}.`
          : "No time zone has been given, so UTC is assumed."}
        {suggested && ` The website points to ${suggested}.`} Confirm it, or choose another below.
      </Note>
      {can("editor") && (
        <div className="row">
          {take(timezone, source ? "That is right" : "Keep UTC")}
          {[...others].map((zone) => take(zone, `Use ${zone}`))}
        </div>
      )}
      <Problem of={[answering]} />
    </>
  );
}
