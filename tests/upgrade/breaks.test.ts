import { expect, test } from "vitest";
import { exampleBreaks, inputBreaks, openApiBreaks, schemaBreaks } from "./breaks.ts";
import { readFixture } from "./releases.ts";

// The comparison can fail: each case spoils a copy of what the first release offered.

const released = { api: readFixture("0.1.0", "openapi.json.gz"), ...readFixture("0.1.0", "surface.json.gz") };

function breaksAfter(change) {
  const today = structuredClone(released);
  const operation = (name) =>
    Object.values(today.api.paths)
      .flatMap(Object.values)
      .find(({ operationId }) => operationId === name);
  change({
    ...today,
    operation,
    request: operation("approve_post").requestBody.content["application/json"].schema,
    post: operation("get_post_status").responses[200].content["application/json"].schema,
  });
  return [
    ...openApiBreaks(released.api, today.api),
    ...inputBreaks(released.commands, today.commands),
    ...inputBreaks(released.mcp_tools, today.mcp_tools),
    ...schemaBreaks(released.settings, today.settings, "input", "settings"),
    ...exampleBreaks(released.payloads, today.payloads, "payload"),
  ];
}

const set = Object.assign;
const draft = (post) => post.properties.platforms.items.properties;

test.each([
  ["GET /api/v1/posts is gone", ({ api }) => delete api.paths["/api/v1/posts"].get],
  ["is no longer list_posts", ({ operation }) => set(operation("list_posts"), { operationId: "posts" })],
  ["query.client_id is gone", ({ operation }) => operation("list_posts").parameters.shift()],
  [
    "query.client_id is now required",
    ({ operation }) => set(operation("list_posts").parameters[0], { required: true }),
  ],
  ["request.feedback is gone", ({ request }) => delete request.properties.feedback],
  ["request.feedback is now required", ({ request }) => request.required.push("feedback")],
  ["request.action has lost the value request_edit", ({ request }) => request.properties.action.enum.pop()],
  [
    "request.feedback has a tighter maxLength",
    ({ request }) => set(request.properties.feedback, { maxLength: 9 }),
  ],
  ["request.feedback now takes only a", ({ request }) => set(request.properties.feedback, { enum: ["a"] })],
  [
    "request.feedback can no longer be string",
    ({ request }) => set(request.properties.feedback, { type: "array" }),
  ],
  ["response.platforms[].scheduled_at is gone", ({ post }) => delete draft(post).scheduled_at],
  ["response.status has lost the value new", ({ post }) => post.properties.status.enum.shift()],
  ["response.id may now be left out", ({ post }) => post.required.shift()],
  ["response.title can now be null", ({ post }) => set(post.properties.title, { type: ["string", "null"] })],
  ["Error.error is gone", ({ api }) => delete api.components.schemas.Error.properties.error],
  ["aimee doctor is gone", ({ commands }) => delete commands["aimee doctor"]],
  ["aimee replay.--live is gone", ({ commands }) => delete commands["aimee replay"].properties["--live"]],
  [
    "--role has lost the value worker",
    ({ commands }) => commands["aimee start"].properties["--role"].enum.pop(),
  ],
  [
    "aimee backup.argument 1 is now required",
    ({ commands }) => commands["aimee backup"].required.push("argument 1"),
  ],
  ["scrape_url is gone", ({ mcp_tools }) => delete mcp_tools.scrape_url],
  ["settings.REDIS_URL is gone", ({ settings }) => delete settings.properties.REDIS_URL],
  ["settings.REDIS_URL is now required", ({ settings }) => set(settings, { required: ["REDIS_URL"] })],
  ["payload.post.media.0.alt is gone", ({ payloads }) => delete payloads.post.media[0].alt],
  ["payload.post.post_id is no longer number", ({ payloads }) => set(payloads.post, { post_id: "1" })],
  ["payload.suggestion.created is gone", ({ payloads }) => delete payloads["suggestion.created"]],
])("it is noticed that %s", (message, change) => {
  expect(breaksAfter(change)).toEqual([expect.stringContaining(message)]);
});

test("more fields, values, forms and room are no break", () => {
  const grow = ({ request, post, payloads }) => {
    const { action, feedback, scheduled_at } = request.properties;
    action.enum.push("postpone");
    feedback.maxLength *= 2;
    set(request.properties, {
      note: { type: "string" },
      scheduled_at: { anyOf: [{ type: "null" }, scheduled_at] },
    });
    post.properties.colour = { type: "string" };
    post.required.push("colour");
    payloads.post.colour = "blue";
  };
  expect(breaksAfter(grow)).toEqual([]);
});
