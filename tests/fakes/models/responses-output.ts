// Writes a script's reply as the items of a response, and a response as its stream of events.

import { pieces } from "../openai-messages.ts";
import { traitsOf } from "./responses-models.ts";
import { asJson, spoken } from "./scripted-request.ts";
import { namedEvent } from "./scripted-server.ts";

const BLANKS = { string: "", integer: 0, number: 0, boolean: false, array: [], object: {}, null: null };

export function outputOf(request, reply) {
  const { body, model, started } = request;
  const { text, calls } = spoken(request, reply);
  const { reasons, version } = traitsOf(model, body.reasoning?.effort);
  const status = reply.finish ? "incomplete" : "completed";
  const reasoning = {
    id: `rs_${started}`,
    type: "reasoning",
    summary: body.reasoning?.summary ? [{ type: "summary_text", text: "Weighing what was asked." }] : [],
    encrypted_content: `gAAAAA${btoa(`reasoning ${started}`)}`,
  };
  const message = {
    id: `msg_${started}`,
    type: "message",
    role: "assistant",
    status,
    content: [
      reply.refusal
        ? { type: "refusal", refusal: reply.refusal }
        : { type: "output_text", text, annotations: [], logprobs: [] },
    ],
    ...(version >= 5.3 && { phase: calls.length > 0 ? "commentary" : "final_answer" }),
  };
  return [
    ...(reasons ? [reasoning] : []),
    ...(text || reply.refusal ? [message] : []),
    ...calls.map(({ name, input, id }, index) => ({
      id: `fc_${started}_${index}`,
      type: "function_call",
      status,
      call_id: id ?? `call_${started}_${index}`,
      name,
      arguments: asJson(
        filledIn(
          input,
          body.tools?.find((tool) => tool.name === name),
        ),
      ),
    })),
  ];
}

/** A function is strict unless it says otherwise, and then the model must write every field, wanted or not. */
function filledIn(input, tool) {
  if (!tool || tool.strict === false || typeof input === "string") return input;
  const blank = (field) => {
    const types = (field.anyOf ?? [field]).flatMap(({ type }) => type);
    return types.includes("null") ? null : (field.enum?.[0] ?? BLANKS[types[0]] ?? "");
  };
  const fields = Object.entries(tool.parameters?.properties ?? {});
  return { ...Object.fromEntries(fields.map(([key, field]) => [key, blank(field)])), ...input };
}

export function streamOf(response) {
  const begun = { ...response, status: "in_progress", incomplete_details: null, output: [], usage: null };
  const error = { code: "server_error", message: "An error occurred while processing your request." };
  const events = [
    { type: "response.created", response: begun },
    { type: "response.in_progress", response: begun },
    ...response.output.flatMap(itemEvents),
  ];
  const numbered = (list, from) =>
    list.map((event, at) => namedEvent({ ...event, sequence_number: from + at }));
  return {
    chunks: numbered(events, 0),
    ending: numbered([{ type: `response.${response.status}`, response }], events.length),
    failure: numbered(
      [{ type: "response.failed", response: { ...begun, status: "failed", error } }],
      events.length,
    ),
  };
}

function itemEvents(item, output_index) {
  const event = (type, fields) => ({ type: `response.${type}`, item_id: item.id, output_index, ...fields });
  const written = (type, field, text, fields) => [
    ...pieces(text).map((delta) => event(`${type}.delta`, { ...fields, delta })),
    event(`${type}.done`, { ...fields, [field]: text }),
  ];
  const inPart = (holder, type, field, part, fields) => [
    event(`${holder}.added`, { ...fields, part: { ...part, [field]: "" } }),
    ...written(type, field, part[field], fields),
    event(`${holder}.done`, { ...fields, part }),
  ];
  const [empty, events] = {
    reasoning: () => [
      { summary: [], encrypted_content: undefined },
      item.summary.flatMap((part, summary_index) =>
        inPart("reasoning_summary_part", "reasoning_summary_text", "text", part, { summary_index }),
      ),
    ],
    message: () => [
      { status: "in_progress", content: [] },
      item.content.flatMap((part, content_index) =>
        inPart("content_part", part.type, part.refusal ? "refusal" : "text", part, { content_index }),
      ),
    ],
    function_call: () => [
      { status: "in_progress", arguments: "" },
      written("function_call_arguments", "arguments", item.arguments, { name: item.name }),
    ],
  }[item.type]();
  return [
    { type: "response.output_item.added", output_index, item: { ...item, ...empty } },
    ...events,
    { type: "response.output_item.done", output_index, item },
  ];
}
