import type { ReactNode } from "react";
import { ago } from "../../format.ts";
import { type Post, useAction, useTool } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Input } from "../../ui/form.tsx";
import { Section } from "../../ui/layout.tsx";
import { Secret } from "../../ui/secret.tsx";

export function Comments({ post: { id: post_id, status } }: { post: Post }): ReactNode {
  const can = useCan();
  const comments = useTool("list_comments", { post_id });
  const [adding, linking] = [useAction("add_comment"), useAction("create_review_link")];
  const share = can("editor") && status === "pending_review" && (
    <Button busy={linking.isPending} onClick={() => linking.mutate({ post_id })}>
      Make a review link
    </Button>
  );
  return (
    <Section
      title="Comments"
      about="For the team. A review link lets a client approve this one post with no account."
      actions={share}
    >
      {linking.data && <Secret value={linking.data.url} />}
      <ul className="list">
        {comments.data?.items.map(({ id, author, text, revision, created_at }) => (
          <li key={id}>
            <p className="verbatim">{text}</p>
            <span className="small muted">
              {author}, {ago(created_at)}, on version {revision}
            </span>
          </li>
        ))}
      </ul>
      {can("approver") && (
        <Form
          className="row bottom"
          submit={({ text, reset }) =>
            adding.mutate({ post_id, text: text("comment") }, { onSuccess: reset })
          }
        >
          <div className="grow wide">
            <Input name="comment" label="New comment" required />
          </div>
          <Button type="submit" busy={adding.isPending}>
            Comment
          </Button>
        </Form>
      )}
      <Problem of={[comments, adding, linking]} />
    </Section>
  );
}
