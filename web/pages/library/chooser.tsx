import { Upload } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Post, upload, useAction, useList, useTask } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Listing, Problem } from "../../ui/feedback.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { FilePicker } from "../../ui/picker.tsx";
import { Thumbnail } from "./thumbnail.tsx";

export function MediaChooser({ post, close }: { post: Post; close(): void }): ReactNode {
  const library = useList("list_media", { client_id: post.client_id });
  const [chosen, setChosen] = useState(post.media.map(({ id }) => id));
  const saving = useAction("set_post_media");
  const uploading = useTask(async (files: File[]) => {
    for (const file of files) {
      const { id } = await upload(file, post.client_id);
      setChosen((before) => [...new Set([...before, id])]);
    }
  });
  const toggle = (id: number): void =>
    setChosen(chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id]);
  return (
    <Dialog title={`Pictures for post ${post.id}`} close={close}>
      <Listing
        list={library}
        empty={<p className="muted">The library is empty. Upload a picture or a video.</p>}
      >
        {(items) => (
          <div className="tiles">
            {items
              .filter(({ kind }) => kind !== "document")
              .map((item) => (
                <button
                  key={item.id}
                  type="button"
                  className="tile"
                  aria-pressed={chosen.includes(item.id)}
                  onClick={() => toggle(item.id)}
                >
                  <Thumbnail media={item} />
                </button>
              ))}
          </div>
        )}
      </Listing>
      <Problem of={[saving, uploading]} />
      <div className="row">
        <Button
          look="primary"
          busy={saving.isPending}
          onClick={() =>
            saving.mutate(
              { post_id: post.id, revision: post.revision, media_ids: chosen },
              { onSuccess: close },
            )
          }
        >
          {chosen.length > 0 ? `Use ${chosen.length}` : "Use none"}
        </Button>
        <FilePicker label="Upload" busy={uploading.isPending} pick={uploading.mutate}>
          <Upload />
          Upload
        </FilePicker>
        <span className="small muted">This makes a new version, for review.</span>
      </div>
    </Dialog>
  );
}
