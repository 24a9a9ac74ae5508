import { z } from "zod";

/**
 * `value` with only the fields that `schema` names, at any depth, so that a new column cannot leak.
 * Unlike parsing it never refuses: the tool has done its work by now, and an error would invite a repeat.
 */
export function declaredOnly(schema: z.core.$ZodType, value: unknown): unknown {
  if (value === null || typeof value !== "object" || value instanceof Date) return value;
  const { def } = (schema as z.core.$ZodTypes)._zod;
  switch (def.type) {
    case "unknown":
      return value;
    case "optional":
    case "nullable":
    case "default":
    case "readonly":
      return declaredOnly(def.innerType, value);
    case "array":
      return Array.isArray(value) ? Array.from(value, (item) => declaredOnly(def.element, item)) : null;
    case "object":
      return fieldsOf(value, (name) => (Object.hasOwn(def.shape, name) ? def.shape[name] : def.catchall));
    case "record":
      return fieldsOf(value, () => def.valueType);
    case "union": {
      const option = def.options.find((each) => z.safeParse(each, declaredOnly(each, value)).success);
      return option ? declaredOnly(option, value) : null;
    }
    // Fields where the schema has a plain value are undeclared too.
    default:
      return null;
  }
}

function fieldsOf(value: object, schemaOf: (name: string) => z.core.$ZodType | undefined): object {
  const kept: [string, unknown][] = [];
  for (const [name, field] of Object.entries(value)) {
    const schema = schemaOf(name);
    if (schema) kept.push([name, declaredOnly(schema, field)]);
  }
  return Object.fromEntries(kept);
}
