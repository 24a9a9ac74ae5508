import type { ReactNode } from "react";
import type { RECIPIENTS_NAMED as NAMED } from "../../domain/publishing/addressing.ts";
import { listed } from "../format.ts";
import type { Post } from "../server.ts";
import { Particular } from "./particulars.tsx";

/** How many readers a sentence of `addressing` names. Its type keeps it like the server's. */
const RECIPIENTS_NAMED: typeof NAMED = 25;

/** Who speaks and who hears. `action` stands beside the first line. */
export function Addressing({ post, action }: { post: Post; action?: ReactNode }): ReactNode {
  return (
    <>
      {post.addressing.map((line, at) => (
        <Particular key={line} kind="destination" action={at === 0 && action}>
          {line}
        </Particular>
      ))}
      <Readers post={post} />
    </>
  );
}

/** The rest of each list that is too long for its sentence to name. */
export function Readers({ post }: { post: Post }): ReactNode {
  return post.platforms.map(
    ({ version_id, destination, mail }) =>
      mail &&
      mail.to.length > RECIPIENTS_NAMED && (
        <Particular key={version_id} kind="readers">
          {destination} also goes to {listed(mail.to.slice(RECIPIENTS_NAMED))}.
        </Particular>
      ),
  );
}
