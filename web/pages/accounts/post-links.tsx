import { Fragment, type ReactNode } from "react";
import { Link } from "wouter";

export function PostLinks({ posts }: { posts: { post_id: number; title: string }[] }): ReactNode {
  return posts.map(({ post_id, title }, at) => (
    <Fragment key={post_id}>
      {at > 0 && ", "}
      <Link href={`/review/${post_id}`}>{title}</Link>
    </Fragment>
  ));
}
