import { describe, expect, test } from "vitest";
import { z } from "zod";
import { allTools } from "../../api/tools.ts";
import { declaredOnly } from "../../tools/output.ts";
import { mcpClient } from "../support/mcp.ts";
import { toolCall } from "../support/model.ts";
import { studio } from "../support/studio.ts";

const item = z.object({ id: z.number() });
const leaky = { id: 1, key: "secret" };

test.each([
  [item, leaky, { id: 1 }],
  [z.array(item.nullable()).readonly(), [leaky, null], [{ id: 1 }, null]],
  [z.object({ inner: item.optional() }), { inner: leaky, constructor: 2 }, { inner: { id: 1 } }],
  [z.record(z.string(), item), { a: leaky }, { a: { id: 1 } }],
  [z.union([z.object({ name: z.string() }), item]), leaky, { id: 1 }],
  [item.loose(), leaky, leaky],
  [z.unknown(), leaky, leaky],
])("only what the schema names is kept (%#)", (schema, value, kept) => {
  expect(declaredOnly(schema, value)).toEqual(kept);
});

test("a value that does not fit is still answered, and still cut", () => {
  const schema = item.extend({ name: z.string(), note: z.string() });
  expect(declaredOnly(schema, { id: "one", note: leaky, key: "secret" })).toEqual({ id: "one", note: null });
});

test("every tool's output is built from kinds of schema that are followed", () => {
  const kinds = new Set();
  for (const { output } of allTools)
    z.toJSONSchema(output, { override: ({ zodSchema }) => void kinds.add(zodSchema._zod.def.type) });
  const plain = "string number boolean null enum literal";
  const followed = `${plain} unknown optional nullable default readonly array object record union`.split(" ");
  expect(kinds).toContain("array");
  expect([...kinds].filter((kind) => !followed.includes(kind))).toEqual([]);
});

describe("a new column", () => {
  const s = studio();

  test("reaches no caller, no prompt and no record", async () => {
    await s.app.sql`alter table campaigns add private text default 'hush-hush'`;
    const input = { client_id: s.client.id, name: "Spring" };
    const mcp = await mcpClient(s.app.url, s.user.token);
    s.script({
      liaison: ({ lastMessage }) =>
        lastMessage.role === "tool" ? undefined : toolCall("create_campaign", input),
    });
    const { run_id } = await s.user.say("Start a spring campaign");
    const answers = [
      await s.user.call("create_campaign", input),
      await mcp.answer("list_campaigns", input),
      s.asked("liaison").at(-1).lastMessage,
      await s.user.call("get_run", { run_id }),
    ];
    for (const answer of answers.map((each) => JSON.stringify(each))) {
      expect(answer).toContain("Spring");
      expect(answer).not.toContain("hush-hush");
    }
  });
});
