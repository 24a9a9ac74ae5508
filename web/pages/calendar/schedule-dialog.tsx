import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { timeValue } from "../../format.ts";
import { call, useAction } from "../../server.ts";
import { usePlatformLabel } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Input, type Values } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { useWarnedMove } from "./warning.tsx";

interface Props {
  postId: number;
  zone: string;
  platforms: string[];
  at: string | null | undefined;
  text?: string;
  close(): void;
}

export function ScheduleDialog({ postId, zone, platforms, at, text, close }: Props): ReactNode {
  const labelOf = usePlatformLabel();
  const [time, setTime] = useState(timeValue(at, zone));
  const [scheduling, finding, removing] = [
    useWarnedMove(),
    useAction("check_post_time"),
    useAction("unschedule_post"),
  ];
  const target = { post_id: postId, platforms };
  const save = ({ optional, amount }: Values): void => {
    const move = { ...target, scheduled_at: time };
    const repeat = { repeat_every_days: amount("every"), repeat_until: optional("until") };
    scheduling.start({
      ...move,
      send: (despite) => call("schedule_post", { ...move, ...repeat, ...despite }).then(close),
    });
  };
  const findSlot = (): void =>
    finding.mutate(target, { onSuccess: (slot) => setTime(timeValue(slot.at, zone)) });
  return (
    <>
      <Dialog title={`Post ${postId} on ${platforms.map(labelOf).join(", ")}`} close={close}>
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
              <Button busy={removing.isPending} onClick={() => removing.mutate(target, { onSuccess: close })}>
                Take it off
              </Button>
            )}
            {text && <Link href={`/review/${postId}`}>Open the post</Link>}
          </div>
        </Form>
      </Dialog>
      {scheduling.warning}
    </>
  );
}
