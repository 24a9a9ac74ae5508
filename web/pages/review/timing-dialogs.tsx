import { type ReactNode, useState } from "react";
import { dateValue, timeValue } from "../../format.ts";
import { type Post, type ToolInput, useAction } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Input } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";

interface Props {
  post: Post;
  close(): void;
}

export function TimeDialog({ post, close }: Props): ReactNode {
  const [words, setWords] = useState("");
  const saving = useAction("set_post_time");
  const save = (scheduled_at: string | null): void =>
    saving.mutate({ post_id: post.id, scheduled_at }, { onSuccess: close });
  const planned = post.platforms.find(({ planned_at, on_approval }) => planned_at && !on_approval);
  return (
    <Dialog title="When should it go out?" close={close}>
      <Form submit={({ text }) => save(text("words") || text("at"))}>
        <div className="grid">
          <Input
            name="at"
            label={`Day and time (${post.timezone})`}
            type="datetime-local"
            required
            disabled={words.trim() !== ""}
            defaultValue={timeValue(planned?.planned_at, post.timezone)}
          />
          <Input
            name="words"
            label="Or say it in words"
            placeholder="Friday at 9"
            maxLength={100}
            value={words}
            onChange={({ target }) => setWords(target.value)}
          />
        </div>
        <p className="small muted">Nothing goes out until you approve it.</p>
        <Problem of={[saving]} />
        <fieldset className="row" disabled={saving.isPending}>
          <Button type="submit" look="primary">
            Set the time
          </Button>
          <Button onClick={() => save("now")}>As soon as I approve</Button>
          <Button onClick={() => save(null)}>Let Aimee choose</Button>
        </fieldset>
      </Form>
    </Dialog>
  );
}

export function DaysDialog({ post, close }: Props): ReactNode {
  const [words, setWords] = useState("");
  const saving = useAction("set_post_time");
  const save = (about: ToolInput<"set_post_time">["about"]): void =>
    saving.mutate({ post_id: post.id, about }, { onSuccess: close });
  const { about, timezone } = post;
  return (
    <Dialog title="Which days is it about?" close={close}>
      <Form
        submit={({ text, optional }) =>
          save(text("words") || { from: text("from"), until: optional("until") })
        }
      >
        <fieldset className="grid fine" disabled={words.trim() !== ""}>
          <Input
            name="from"
            label="First day"
            type="date"
            required
            defaultValue={dateValue(about?.from, timezone)}
          />
          <Input name="until" label="Last day" type="date" defaultValue={dateValue(about?.until, timezone)} />
        </fieldset>
        <Input
          name="words"
          label="Or say it in words"
          placeholder="Saturday 2–5pm"
          maxLength={100}
          value={words}
          onChange={({ target }) => setWords(target.value)}
        />
        <p className="small muted">
          The days of the event or offer. Once they are over, Aimee does not send the post without asking you.
        </p>
        <Problem of={[saving]} />
        <fieldset className="row" disabled={saving.isPending}>
          <Button type="submit" look="primary">
            Set the days
          </Button>
          {about && <Button onClick={() => save(null)}>No particular day</Button>}
        </fieldset>
      </Form>
    </Dialog>
  );
}
