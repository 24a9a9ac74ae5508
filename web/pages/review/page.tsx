import { type ReactNode, useState } from "react";
import { Link, useParams } from "wouter";
import { type Post, useList, useTool } from "../../server.ts";
import { useCan, useSession } from "../../shell/session.tsx";
import { Empty, Listing, Loading, Problem } from "../../ui/feedback.tsx";
import { Page, Tabs } from "../../ui/layout.tsx";
import { isApprovable } from "./approval.ts";
import { ApproveAll } from "./approve-all.tsx";
import { Campaign } from "./campaign.tsx";
import { useReading } from "./changes.tsx";
import { Comments } from "./comments.tsx";
import { PostCard } from "./post.tsx";
import { Revisions } from "./revisions.tsx";

const QUEUES = {
  Waiting: ["new", "pending_review", "revision_requested"],
  Approved: ["approved", "scheduled"],
  Posted: ["sent"],
  Rejected: ["rejected"],
} satisfies Record<string, Post["status"][]>;
type Queue = keyof typeof QUEUES;

export default function ReviewPage(): ReactNode {
  const { id } = useParams();
  return id ? <OnePost key={id} id={id} /> : <Queues />;
}

function Queues(): ReactNode {
  const { clientId } = useSession();
  const can = useCan();
  const [queue, setQueue] = useState<Queue>("Waiting");
  const posts = useList("list_posts", { client_id: clientId, status: QUEUES[queue], limit: 20 });
  const reading = useReading(posts.items?.map(({ id, status }) => id + status));
  const approvable =
    posts.items?.filter((post) => isApprovable(post) && !reading.earlier(post)).toReversed() ?? [];
  const approveAll = can("approver") && <ApproveAll posts={approvable} disabled={!reading.steady} />;
  const empty = (
    <Empty title={queue === "Waiting" ? "Nothing is waiting" : `No ${queue.toLowerCase()} posts`}>
      <Link href="/">Tell Aimee what to announce</Link>, and her drafts will come here for you to approve.
    </Empty>
  );
  return (
    <Page
      title="Review"
      about="What you approve here is exactly what goes out, where and when it says."
      actions={approveAll}
    >
      <Tabs
        value={queue}
        choose={setQueue}
        options={(Object.keys(QUEUES) as Queue[]).map((name) => [name, name])}
      />
      <Listing list={posts} empty={empty}>
        {(items) => items.map((post) => <PostCard key={post.id} post={post} reading={reading} />)}
      </Listing>
    </Page>
  );
}

function OnePost({ id }: { id: string }): ReactNode {
  const post = useTool("get_post_status", { post_id: id });
  const reading = useReading();
  return (
    <Page
      title={`Post ${id}`}
      about={<Link href="/review">All posts</Link>}
      actions={post.data && <Campaign post={post.data} />}
    >
      <Problem of={[post]} />
      {post.data ? (
        <>
          <PostCard post={post.data} reading={reading} />
          <Comments post={post.data} />
          <Revisions post={post.data} />
        </>
      ) : (
        !post.error && <Loading />
      )}
    </Page>
  );
}
