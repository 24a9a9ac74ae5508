import { type ReactNode, useState } from "react";
import { type ToolOutput, useAction } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, TextArea } from "../../ui/form.tsx";

export function ReplyForm({ item, close }: { item: ToolOutput<"get_inbox_item">; close(): void }): ReactNode {
  const replying = useAction("reply_to_inbox_item");
  // As it stood when the form was opened, so that an answer which arrives meanwhile is not doubled.
  const [again] = useState(
    item.answered_at !== null || item.replies.some(({ status }) => status === "unknown"),
  );
  const [state_tag] = useState(item.state_tag);
  const failed = item.replies.findLast(({ status }) => status === "failed");
  const start = again ? "" : (failed?.text ?? item.suggestion ?? "");
  return (
    <Form
      submit={(values) =>
        replying.mutate(
          { item_id: item.id, text: values.text("text"), again, state_tag },
          { onSuccess: close },
        )
      }
    >
      <TextArea
        label={item.direct ? "Private reply" : "Public reply"}
        hint={start && start === item.suggestion && "Aimee suggested this. Change it as you like."}
        name="text"
        defaultValue={start}
        required
        autoFocus
      />
      <Problem of={[replying]} />
      <div className="row">
        <Button type="submit" look="primary" busy={replying.isPending}>
          {again ? "Send another" : "Send"}
        </Button>
        <Button onClick={close}>Cancel</Button>
      </div>
    </Form>
  );
}
