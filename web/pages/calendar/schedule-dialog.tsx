import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { listed, timeValue } from "../../format.ts";
import { call, useAction } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Input, type Values } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { type Target, useWarnedMove } from "./warning.tsx";

interface Props {
  target: Target;
  destinations: string[];
  zone: string;
  at: string | null | undefined;
  text?: string;
  close(): void;
}

export function ScheduleDialog({ zone, at, text, close, ...props }: Props): ReactNode {
  // The post may change behind the dialog, which stays about what was shown when it opened.
  const [{ target, destinations }] = useState(props);
  const { post_id, platforms, account_ids, revision } = target;
  const [time, setTime] = useState(timeValue(at, zone));
  const [scheduling, finding, removing] = [
    useWarnedMove(),
    useAction("check_post_time"),
    useAction("unschedule_post"),
  ];
  const save = ({ optional, amount }: Values): void => {
    const move = { ...target, scheduled_at: time };
    const repeat = { repeat_every_days: amount("every"), repeat_until: optional("until") };
    scheduling.start({
      ...move,
      send: (agreed) => call("schedule_post", { ...move, ...repeat, ...agreed }).then(close),
    });
  };
  const findSlot = (): void =>
    finding.mutate({ post_id, platforms }, { onSuccess: (slot) => setTime(timeValue(slot.at, zone)) });
  return (
    <>
      <Dialog title={`Post ${post_id} on ${listed(destinations)}`} close={close}>
        {text && <p className="note verbatim">{text}</p>}
        <Form submit={save} onChange={finding.reset}>
          <div className="row bottom">
            <div className="grow wide">
              <Input
                label={`Day and time (${zone})`}
                type="datetime-local"
                required
                value={time}
                onChange={({ target }) => setTime(target.value)}
              />
            </div>
            <Button busy={finding.isPending} onClick={findSlot}>
              Let Aimee choose
            </Button>
          </div>
          <details>
            <summary className="small muted">Repeat it</summary>
            <div className="grid fine">
              <Input name="every" label="Every (days)" type="number" min={1} />
              <Input name="until" label="Until" type="date" />
            </div>
          </details>
          <Problem of={[scheduling, finding, removing]} />
          <div className="row">
            <Button type="submit" look="primary" busy={scheduling.isPending}>
              Set the time
            </Button>
            {at && (
              <Button
                busy={removing.isPending}
                onClick={() =>
                  removing.mutate({ post_id, platforms, account_ids, revision }, { onSuccess: close })
                }
              >
                Take it off
              </Button>
            )}
            {text && <Link href={`/review/${post_id}`}>Open the post</Link>}
          </div>
        </Form>
      </Dialog>
      {scheduling.warning}
    </>
  );
}
