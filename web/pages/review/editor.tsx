import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { titled } from "../../format.ts";
import { call, type Post, useAction, type Version } from "../../server.ts";
import { usePlatforms } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Meter, Objections } from "../../ui/draft.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Form, Input, Select, TextArea } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";

export function Editor({ post, version, close }: { post: Post; version: Version; close(): void }): ReactNode {
  const { platform } = version;
  const [began] = useState(post.revision);
  const [draft, setDraft] = useState({ content: version.content, fields: version.fields });
  const [settled, setSettled] = useState(draft);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(draft), 200);
    return () => clearTimeout(timer);
  }, [draft]);
  const check = useQuery({
    queryKey: ["check", post.id, platform, settled],
    queryFn: () =>
      call("check_content", { client_id: post.client_id, post_id: post.id, platform, ...settled }),
    placeholderData: keepPreviousData,
  });
  const saving = useAction("save_platform_content");
  const usual = usePlatforms().find((each) => each.platform === platform)?.fields ?? [];
  // Any field may be sent, so one that the platform does not list can be changed or cleared too.
  const others = Object.keys(version.fields)
    .filter((name) => version.fields[name] && !usual.some((field) => field.name === name))
    .map((name) => ({ name, label: titled(name), choices: undefined }));
  const { length, limit, issues } = check.data ?? version;
  const overtaken = post.revision !== began && !saving.isPending && !saving.isSuccess;
  return (
    <Dialog title={`Edit the ${version.label} draft`} close={close}>
      <Form
        submit={() =>
          saving.mutate(
            { post_id: post.id, platform, revision: post.revision, ...draft },
            { onSuccess: close },
          )
        }
      >
        {[...usual, ...others].map(({ name, label, choices }) => {
          const control = {
            label,
            value: draft.fields[name] ?? "",
            onChange: ({ target }: { target: { value: string } }) =>
              setDraft({ ...draft, fields: { ...draft.fields, [name]: target.value } }),
          };
          return choices ? (
            <Select
              key={name}
              {...control}
              options={[...new Set(["", ...choices, control.value])].map((choice) => [
                choice,
                titled(choice) || "Not set",
              ])}
            />
          ) : (
            <Input key={name} {...control} />
          );
        })}
        <TextArea
          label="Text"
          rows={9}
          value={draft.content}
          onChange={({ target }) => setDraft({ ...draft, content: target.value })}
        />
        <Objections issues={issues} />
        {draft.content !== version.content && issues.some(({ code }) => code === "unsupported_detail") && (
          <Note tone="info">If that is what you mean, save it. What you type yourself counts as right.</Note>
        )}
        {overtaken && (
          <Note tone="warn">{`This post has changed since you began. Saving replaces this text:\n\n${version.text}`}</Note>
        )}
        {post.status !== "pending_review" && (
          <Note tone="info">Saving makes a new version, which has to be approved.</Note>
        )}
        <Problem of={[saving, check]} />
        <div className="row spread">
          <Button type="submit" look="primary" busy={saving.isPending}>
            Save
          </Button>
          <Meter length={length} limit={limit} />
        </div>
      </Form>
    </Dialog>
  );
}
