import { Pause as PauseIcon, Play } from "lucide-react";
import { type ReactNode, useState } from "react";
import { dateValue, edge } from "../../format.ts";
import { type Client, type ToolOutput, useAction, useTool } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Form, Input } from "../../ui/form.tsx";
import { Dialog, Section } from "../../ui/layout.tsx";

type Schedule = ToolOutput<"get_posting_schedule">;

/** Whether the pause takes in any of that day. One with no first day is counted from today. */
export function pausesOn({ pause, timezone }: Schedule, day: string): boolean {
  if (!pause) return false;
  const first = dateValue(pause.from ?? new Date().toISOString(), timezone);
  return first <= day && day <= (dateValue(pause.until, timezone) || day);
}

function describe({ paused, pause, timezone }: Schedule): string {
  const start = paused || !pause?.from ? "is paused" : `will be paused from ${edge(pause.from, timezone)}`;
  return pause?.until
    ? `Publishing ${start} until ${edge(pause.until, timezone)}. What falls due in that time is held for you.`
    : `Publishing ${start} until you resume it. What falls due meanwhile waits, and is held for you if it gets too late.`;
}

export function Pause({ client }: { client: Client }): ReactNode {
  const can = useCan();
  const schedule = useTool("get_posting_schedule", { client_id: client.id }).data;
  const resuming = useAction("pause_publishing");
  const [choosing, setChoosing] = useState(false);
  if (!schedule) return null;
  const { paused, pause } = schedule;
  const actions = can("editor") && (
    <div className="row">
      {pause && (
        <Button
          look={paused ? "primary" : null}
          busy={resuming.isPending}
          onClick={() => resuming.mutate({ client_id: client.id, paused: false })}
        >
          {paused && <Play />}
          {paused ? "Resume publishing" : "Call off the pause"}
        </Button>
      )}
      <Button onClick={() => setChoosing(true)}>
        {!pause && <PauseIcon />}
        {pause ? "Change the days" : "Pause publishing"}
      </Button>
    </div>
  );
  return (
    <Section
      title="Taking a break"
      about="Stop all posts, from now or for some days ahead."
      actions={actions}
    >
      {pause && (
        <Note tone={paused ? "warn" : "info"} role="status">
          {describe(schedule)}
        </Note>
      )}
      <Problem of={[resuming]} />
      {choosing && <PauseDialog schedule={schedule} close={() => setChoosing(false)} />}
    </Section>
  );
}

function PauseDialog({ schedule, close }: { schedule: Schedule; close(): void }): ReactNode {
  const { client_id, pause, timezone } = schedule;
  const pausing = useAction("pause_publishing");
  return (
    <Dialog title="Pause publishing" close={close}>
      <Form
        submit={({ optional }) =>
          pausing.mutate(
            { client_id, from: optional("from"), until: optional("until") },
            { onSuccess: close },
          )
        }
      >
        <div className="grid">
          <Input
            name="from"
            label="First day"
            type="date"
            defaultValue={dateValue(pause?.from, timezone)}
            hint="Leave it empty to start now."
          />
          <Input
            name="until"
            label="Last day"
            type="date"
            defaultValue={dateValue(pause?.until, timezone)}
            hint="Leave it empty to pause until you resume."
          />
        </div>
        <Problem of={[pausing]} />
        <div>
          <Button type="submit" look="primary" busy={pausing.isPending}>
            Pause
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
