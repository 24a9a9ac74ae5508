// Each function names what a program written against `before` would miss in `after`. Additions are no break.

type Way = "input" | "output";

const LIMITS = { maximum: 1, maxLength: 1, maxItems: 1, minimum: -1, minLength: -1, minItems: -1 };

export function schemaBreaks(before, after, way: Way, at: string): string[] {
  if (!after) return [`${at} is gone`];
  const [olds, news] = [formsOf(before), formsOf(after)];
  const lost = olds.flatMap((old) => {
    const candidates = news.filter((form) => covers(form.type, old.type));
    // An answer that is no longer ever null is still understood.
    if (candidates.length === 0)
      return way === "output" && old.type === "null"
        ? []
        : [`${at} can no longer be ${old.type ?? "anything"}`];
    return candidates.map((form) => formBreaks(old, form, way, at)).sort((a, b) => a.length - b.length)[0];
  });
  const strange = news.filter((form) => way === "output" && !olds.some((old) => covers(old.type, form.type)));
  return [...lost, ...strange.map(({ type }) => `${at} can now be ${type ?? "anything"}`)];
}

const covers = (wide, narrow) => !wide || wide === narrow || (wide === "number" && narrow === "integer");

/** A schema's alternatives, each of one type. */
function formsOf(schema) {
  const union = schema.anyOf ?? schema.oneOf;
  return union ? union.flatMap(formsOf) : [schema.type].flat().map((type) => ({ ...schema, type }));
}

function formBreaks(before, after, way: Way, at: string): string[] {
  const inner = (name) =>
    typeof before[name] === "object" ? schemaBreaks(before[name], after[name] ?? {}, way, `${at}[]`) : [];
  return [
    ...valueBreaks(before, after, way, at),
    ...Object.entries(before.properties ?? {}).flatMap(([name, schema]) =>
      schemaBreaks(schema, after.properties?.[name], way, `${at}.${name}`),
    ),
    ...inner("items"),
    ...inner("additionalProperties"),
    ...(way === "input"
      ? without(after.required, before.required).map((name) => `${at}.${name} is now required`)
      : without(before.required, after.required)
          .filter((name) => after.properties?.[name])
          .map((name) => `${at}.${name} may now be left out`)),
  ];
}

function valueBreaks(before, after, way: Way, at: string): string[] {
  const [olds, news] = [before, after].map((form) => form.enum ?? ("const" in form ? [form.const] : null));
  if (olds && news) return without(olds, news).map((value) => `${at} has lost the value ${value}`);
  if (way === "output") return [];
  if (news) return [`${at} now takes only ${news.join(", ")}`];
  return Object.entries(LIMITS)
    .filter(([limit, sign]) => sign * after[limit] < (limit in before ? sign * before[limit] : Infinity))
    .map(([limit]) => `${at} has a tighter ${limit}`);
}

const without = (these = [], those = []) => these.filter((each) => !those.includes(each));

/** For inputs by name, such as commands or MCP tools. */
export function inputBreaks(before, after): string[] {
  return Object.keys(before).flatMap((name) => schemaBreaks(before[name], after[name], "input", name));
}

export function openApiBreaks(before, after): string[] {
  const routes = Object.entries(before.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, old]) => {
      const [at, now] = [`${method.toUpperCase()} ${path}`, after.paths[path]?.[method]];
      if (!now) return [`${at} is gone`];
      return [
        ...(now.operationId === old.operationId ? [] : [`${at} is no longer ${old.operationId}`]),
        ...schemaBreaks(parametersOf(old), parametersOf(now), "input", `${at} parameters`),
        ...schemaBreaks(bodyOf(old.requestBody), bodyOf(now.requestBody), "input", `${at} request`),
        ...schemaBreaks(bodyOf(old.responses[200]), bodyOf(now.responses[200]), "output", `${at} response`),
      ];
    }),
  );
  const shared = Object.entries(before.components.schemas).flatMap(([name, schema]) =>
    schemaBreaks(schema, after.components.schemas[name], "output", name),
  );
  return [...routes, ...shared];
}

const bodyOf = (part) => part?.content["application/json"]?.schema ?? { type: "object" };

function parametersOf({ parameters }) {
  const nameOf = (parameter) => `${parameter.in}.${parameter.name}`;
  return {
    type: "object",
    properties: Object.fromEntries(parameters.map((parameter) => [nameOf(parameter), parameter.schema])),
    required: parameters.filter(({ required }) => required).map(nameOf),
  };
}

/** For payloads that have no schema: each field of the example is still there, and of its kind. */
export function exampleBreaks(before, after, at: string): string[] {
  if (after === undefined) return [`${at} is gone`];
  if (before === null || after === null) return [];
  const [was, is] = [before, after].map((value) => (Array.isArray(value) ? "array" : typeof value));
  if (was !== is) return [`${at} is no longer ${was}`];
  if (typeof before !== "object") return [];
  return Object.keys(before).flatMap((name) => exampleBreaks(before[name], after[name], `${at}.${name}`));
}
