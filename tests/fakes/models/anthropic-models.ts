// Anthropic's models, newest first, and what each takes. Names are from its SDK; the dates only give their order.

const RELEASED = {
  "claude-fable-5-2": "2026-11-09",
  "claude-haiku-5-5": "2026-10-07",
  "claude-sonnet-5-5": "2026-09-28",
  "claude-opus-5-5": "2026-09-22",
  "claude-fable-5-1": "2026-09-01",
  "claude-opus-5": "2026-07-24",
  "claude-sonnet-5": "2026-06-30",
  "claude-opus-4-8": "2026-05-28",
  "claude-sonnet-4-6": "2026-02-17",
  "claude-haiku-4-5-20251001": "2025-10-15",
};

export const MODELS = Object.keys(RELEASED);

const taken = (choices) => Object.keys(choices).filter((choice) => choices[choice]);

/** Read from the name, so that a test may add a model. */
export function traitsOf(model) {
  const [, line = null, major = 5, minor = 0] = /^claude-([a-z]+)-(\d)(?:-(\d)\b)?/.exec(model) ?? [];
  const version = Number(`${major}.${minor}`);
  const binds = version >= 5.1;
  const mustThink = line === "fable" || (binds && line !== "haiku");
  return {
    line,
    version,
    /** Whether a thinking block holds only after the very prompt that led to it. */
    binds,
    thinking: taken({
      adaptive: version >= 4.6,
      between_tools: binds && line === "sonnet",
      disabled: !mustThink,
      enabled: version < 4.7,
    }),
    efforts:
      version < 4.6 ? [] : taken({ low: true, medium: true, high: true, xhigh: version >= 4.7, max: true }),
    samples: version < 4.7,
    prefills: version < 4.6,
    forcesTools: !(binds && mustThink),
    laterSystem: version >= 4.8 && !(line === "sonnet" && version === 5),
    window: version < 4.6 ? 200_000 : 1_000_000,
    maxTokens: version < 4.6 ? 64_000 : 128_000,
    cacheMinimum: version < 4.6 ? 4096 : version < 5 || (line === "sonnet" && version === 5) ? 1024 : 512,
  };
}

export function modelInfo(id, fake) {
  const { line, version, thinking, efforts, window, maxTokens } = traitsOf(id);
  const yes = { supported: true };
  const each = (names, known) =>
    Object.fromEntries(names.map((name) => [name, { supported: known.includes(name) }]));
  return {
    type: "model",
    id,
    display_name: line ? `Claude ${line[0].toUpperCase()}${line.slice(1)} ${version}` : id,
    created_at: `${RELEASED[id] ?? "1970-01-01"}T00:00:00Z`,
    line,
    lifecycle: "active",
    deprecated_at: null,
    retires_at: null,
    max_input_tokens: fake.window ?? window,
    max_tokens: maxTokens,
    capabilities: {
      async_tools: { supported: false },
      batch: yes,
      citations: yes,
      code_execution: yes,
      context_management: {
        ...yes,
        clear_thinking_20251015: yes,
        clear_tool_uses_20250919: yes,
        compact_20260112: null,
      },
      effort: { supported: efforts.length > 0, ...each(["low", "medium", "high", "xhigh", "max"], efforts) },
      image_input: { supported: !fake.blind },
      pdf_input: yes,
      server_tools: { ...yes, code_execution: yes, web_search: yes },
      structured_outputs: yes,
      thinking: { ...yes, types: each(["adaptive", "between_tools", "disabled", "enabled"], thinking) },
    },
  };
}
