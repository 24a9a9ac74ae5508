import { type ReactNode, useState } from "react";
import { titled } from "../../format.ts";
import { type Client, useAction, useTool } from "../../server.ts";
import { useCan, usePlatforms } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Check, Form, Input, Select, type Values } from "../../ui/form.tsx";
import { Section } from "../../ui/layout.tsx";
import { Secret } from "../../ui/secret.tsx";

const FREQUENCIES = [
  "daily",
  "three_times_a_week",
  "twice_a_week",
  "weekly",
  "fortnightly",
  "monthly",
  "custom",
];
const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const HOURS = Array.from({ length: 24 }, (_, hour): [number, string] => [
  hour,
  `${String(hour).padStart(2, "0")}:00`,
]);

export function Rhythm({ client }: { client: Client }): ReactNode {
  const can = useCan();
  const client_id = client.id;
  const platforms = usePlatforms();
  const schedule = useTool("get_posting_schedule", { client_id }).data;
  const [saving, feed] = [useAction("set_posting_frequency"), useAction("create_calendar_feed")];
  const [platform, setPlatform] = useState("");
  const [chosen, setChosen] = useState<string>();
  if (!schedule) return null;
  const current = schedule.platforms.find((each) => each.platform === platform) ?? schedule.platforms[0];
  // Left alone, a frequency is not sent, so saving the hour does not level the platforms.
  const save = ({ amount, all }: Values): void =>
    saving.mutate({
      client_id,
      platform: platform || undefined,
      frequency: chosen,
      interval_days: amount("interval_days"),
      preferred_hour: amount("hour"),
      preferred_days: all("days"),
    });
  return (
    <Section
      title={`Planning for ${client.name}`}
      about={`Unless you name a time, a post gets the earliest free slot in this rhythm, and days when you are closed are skipped. A post about an event or an offer goes out in good time for it, whatever the rhythm. You see the time before you approve. Times are in ${schedule.timezone}.`}
    >
      {schedule.suggested_hour !== null && (
        <Note tone="info">{`Posts have done better at about ${schedule.suggested_hour}:00 than at the hour set here. The analytics page has the evidence.`}</Note>
      )}
      <Form submit={save} onChange={saving.reset}>
        <fieldset className="stack" disabled={!can("editor")}>
          <div className="grid fine">
            <Select
              label="Platform"
              value={platform}
              onChange={({ target }) => {
                setPlatform(target.value);
                setChosen(undefined);
              }}
              options={[
                ["", "Every platform"],
                ...platforms.map((each): [string, string] => [each.platform, each.label]),
              ]}
            />
            <Select
              label="How often"
              value={chosen ?? current?.frequency}
              onChange={({ target }) => setChosen(target.value)}
              options={FREQUENCIES.map((name) => [name, titled(name)])}
            />
            {(chosen ?? current?.frequency) === "custom" && (
              <Input
                key={platform}
                name="interval_days"
                label="Days between posts"
                type="number"
                min={1}
                step="any"
                required
                defaultValue={current?.interval_days ?? ""}
              />
            )}
            <Select
              name="hour"
              label="Preferred hour"
              defaultValue={schedule.preferred_hour}
              options={HOURS}
            />
          </div>
          <fieldset>
            <legend>Only on these days (none means any)</legend>
            <div className="row weekdays">
              {WEEKDAYS.map((day) => (
                <Check
                  key={day}
                  name="days"
                  value={day}
                  label={titled(day).slice(0, 3)}
                  defaultChecked={schedule.preferred_days.some((on) => on === day)}
                />
              ))}
            </div>
          </fieldset>
        </fieldset>
        <Problem of={[saving, feed]} />
        {saving.isSuccess && (
          <Note tone="good" role="status">
            Saved. Posts that have a time keep it.
          </Note>
        )}
        <div className="row">
          {can("editor") && (
            <Button type="submit" busy={saving.isPending}>
              Save the planning
            </Button>
          )}
          <Button busy={feed.isPending} onClick={() => feed.mutate({ client_id })}>
            Get a calendar feed
          </Button>
        </div>
      </Form>
      {feed.data && <Secret value={feed.data.url} />}
    </Section>
  );
}
