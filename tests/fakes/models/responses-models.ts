// OpenAI's models and what each takes. Names are from its SDK and model pages; the dates only give their order.

const RELEASED = {
  "whisper-1": "2023-02-27",
  "gpt-4o-mini": "2024-07-16",
  "text-embedding-3-small": "2024-01-22",
  "gpt-6.2-sol": "2026-11-20",
  "tts-1": "2023-04-19",
  "gpt-4o": "2024-05-10",
  "omni-moderation-latest": "2024-11-15",
  "gpt-5.6-luna": "2026-07-09",
  "gpt-4o-transcribe": "2025-03-15",
  "gpt-4o-mini-transcribe": "2025-03-15",
  "gpt-6-astra": "2026-09-03",
  "gpt-4.1": "2025-04-10",
  "gpt-4.1-mini": "2025-04-10",
  "gpt-image-1": "2025-04-24",
  "o4-mini": "2025-04-08",
  "gpt-6.1-terra": "2026-10-20",
  "gpt-5": "2025-08-05",
  "gpt-5-mini": "2025-08-05",
  "gpt-realtime": "2025-08-27",
  "gpt-audio": "2025-08-28",
  "gpt-6.2-astra": "2026-11-20",
  "gpt-5.4": "2026-03-05",
  "gpt-5.4-mini": "2026-03-17",
  "gpt-5.4-mini-2026-03-17": "2026-03-17",
  "gpt-image-2": "2026-04-21",
  "gpt-5.6-sol": "2026-07-09",
  "gpt-5.6-terra": "2026-07-09",
  "gpt-transcribe": "2026-07-28",
  "gpt-6-sol": "2026-09-22",
  "gpt-6-luna": "2026-09-22",
  "gpt-6.1-sol": "2026-10-01",
};

export const MODELS = Object.keys(RELEASED);

export function listed(id) {
  const created = Date.parse(RELEASED[id] ?? "2026-01-01") / 1000;
  return { id, object: "model", created, owned_by: "system" };
}

/** Read from the name, so that a test may add a model. `effort` is what a request gets by default. */
export function traitsOf(model, asked?) {
  const version = /^o\d/.test(model) ? 4.9 : Number(/^gpt-(\d+(\.\d+)?)/.exec(model)?.[1] ?? 0);
  const alwaysReasons = version < 5.1 || /astra/.test(model) || (version > 6 && /sol/.test(model));
  const efforts = Object.entries({
    none: !alwaysReasons,
    minimal: version === 5,
    low: true,
    medium: true,
    high: true,
    xhigh: version >= 5.2,
    max: version >= 5.6,
  }).flatMap(([effort, taken]) => (taken && version >= 4.9 ? [effort] : []));
  const effort = asked ?? (alwaysReasons || version >= 5.5 ? "medium" : "none");
  return {
    version,
    efforts,
    reasons: efforts.length > 0 && effort !== "none",
    writes: !/embedding|whisper|tts|transcribe|image|realtime|audio|moderation/.test(model),
    transcribes: /whisper|transcribe/.test(model),
    breakpoints: version >= 5.6,
    window: version >= 5.6 ? 922_000 : version >= 5 ? 272_000 : 128_000,
  };
}
