// Azure OpenAI. Its two forms of address are as in the `openai` package's Azure client. Wordings, the shapes of
// its lists and the rule on tools are only reported.
import { refusal, startFakeOpenAI } from "../openai.ts";
import { deltasOf, only } from "../openai-messages.ts";

/** What the region offers. None of these can be called unless a deployment has the same name. */
const BASE_MODELS = [
  "dall-e-3-3.0",
  "whisper-001",
  "text-embedding-3-small",
  "gpt-4.1-2025-04-14",
  "gpt-4.1",
  "gpt-5.4-mini",
  "gpt-5.6-luna",
  "gpt-5.6-terra",
  "gpt-6-astra",
];
const DEPLOYMENTS = {
  marketing: "gpt-4.1",
  "gpt-5.6-terra": "gpt-5.6-terra",
  writer: "gpt-5.6-luna",
  voice: "whisper",
};
/** The last version in which a key can list deployments. */
const LISTS_DEPLOYMENTS = "2023-03-15-preview";
const SAFE = Object.fromEntries(
  ["hate", "self_harm", "sexual", "violence"].map((kind) => [kind, { filtered: false, severity: "safe" }]),
);
const FLAGGED = { ...SAFE, violence: { filtered: true, severity: "medium" } };
const PROMPT_RESULTS = [{ prompt_index: 0, content_filter_results: SAFE }];

const error = (status, message, code = `${status}`) => ({
  status,
  message,
  body: { error: { code, message } },
});
const notFound = () => error(404, "Resource not found");
const badModel = () =>
  error(
    404,
    "The API deployment for this resource does not exist. If you created the deployment within the last 5 minutes, please wait a moment and try again.",
    "DeploymentNotFound",
  );

/**
 * `url` is the v1 form, and `deploymentUrl(name)` the older one. `deployments` gives each name's model.
 * A reply may be `{ filtered: "prompt" }`, or `{ filtered: "answer" }` with the `text` that got through.
 */
export async function startFakeAzure(options = {}) {
  const fake = await startFakeOpenAI(
    { apiKey: "azure-test", deployments: DEPLOYMENTS, ...options },
    {
      path: "/openai/v1",
      textParts: true,
      open: [],
      locate,
      unknownRoute: notFound,
      get({ route, url }, { deployments }) {
        if (route === "/models") return { object: "list", data: BASE_MODELS.map(listed) };
        if (route !== "/deployments" || url.searchParams.get("api-version") !== LISTS_DEPLOYMENTS)
          return undefined;
        const data = Object.entries(deployments).map(([id, model]) => ({
          id,
          model,
          status: "succeeded",
          object: "deployment",
        }));
        return { object: "list", data };
      },
      // In the older form, a bearer is documented only as an Entra token.
      keyIn: (headers, url) =>
        headers["api-key"] ??
        (url.pathname.startsWith("/openai/v1/") && headers.authorization?.replace("Bearer ", "")),
      badKey: () =>
        error(
          401,
          "Access denied due to invalid subscription key or wrong API endpoint. Make sure to provide a valid key for an active subscription and use a correct regional API endpoint for your resource.",
        ),
      hasModel: (model, { deployments }) => Object.hasOwn(deployments, model),
      badModel,
      refuse: (request, { deployments }) => modelRefusal(request, deployments[request.model]),
      refuseAudio: (model, _form, { deployments }) =>
        !/whisper|transcribe/.test(deployments[model]) && badModel(),
      answer(answer, _request, { filtered }) {
        if (filtered === "prompt") return promptFiltered();
        return filtered ? { ...answer, finish_reason: "content_filter" } : answer;
      },
      stamp: ({ started, model }) => ({
        id: `chatcmpl-${started}`,
        created: 1_790_000_000,
        model: fake.deployments[model],
      }),
      whole: ({ message, finish_reason, usage }) => ({
        choices: [{ index: 0, message, finish_reason, content_filter_results: resultsOf(finish_reason) }],
        prompt_filter_results: PROMPT_RESULTS,
        usage,
      }),
      chunks: ({ message }) => [
        { id: "", object: "", model: "", created: 0, choices: [], prompt_filter_results: PROMPT_RESULTS },
        ...deltasOf(message).map((delta) => only(delta)),
      ],
      ending: ({ finish_reason, usage }, { body }) => [
        {
          choices: [{ index: 0, delta: {}, finish_reason, content_filter_results: resultsOf(finish_reason) }],
        },
        ...(body.stream_options?.include_usage ? [{ choices: [], usage }] : []),
      ],
    },
  );
  fake.deploymentUrl = (name, version = "2024-10-21") =>
    new URL(`/openai/deployments/${name}?api-version=${version}`, fake.url).href;
  return fake;
}

const resultsOf = (finish) => (finish === "content_filter" ? FLAGGED : SAFE);

function locate({ pathname, searchParams }) {
  const version = searchParams.get("api-version");
  const [, v1, model, route] = /^\/openai(?:(\/v1)|\/deployments\/([^/]+))?(\/.+)$/.exec(pathname) ?? [];
  if (v1) {
    const dated = ![null, "v1", "preview"].includes(version);
    return { route, refused: dated && error(400, "API version not supported", "BadRequest") };
  }
  const isListing = route === "/models" || route === "/deployments";
  if (isListing === Boolean(model)) return {};
  return { route, model, refused: !/^\d{4}-\d\d-\d\d(-preview)?$/.test(version) && notFound() };
}

const listed = (id) => ({
  id,
  object: "model",
  status: "succeeded",
  lifecycle_status: "generally-available",
  created_at: 1_780_000_000,
  capabilities: {
    fine_tune: false,
    inference: true,
    completion: false,
    chat_completion: id.startsWith("gpt-"),
    embeddings: id.includes("embedding"),
  },
});

function modelRefusal({ body, mode, path, tools }, model) {
  if (!model.startsWith("gpt-")) {
    return error(
      400,
      `The chatCompletion operation does not work with the specified model, ${model}.`,
      "OperationNotSupported",
    );
  }
  if (mode === "schema" && /api-version=(\d[\d-]+)/.exec(path)?.[1] < "2024-08-01") {
    const message =
      "response_format value as json_schema is enabled only for api versions 2024-08-01-preview and later";
    return error(400, message, "BadRequest");
  }
  const generation = Number.parseFloat(model.slice("gpt-".length));
  if (generation < 5) return undefined;
  if ("max_tokens" in body) {
    const message =
      "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.";
    return refusal(400, message, "unsupported_parameter", "max_tokens");
  }
  const reasons = (body.reasoning_effort ?? (generation < 5.6 ? "none" : "medium")) !== "none";
  if (reasons && tools.length > 0) {
    const message =
      "Function tools with reasoning_effort are not supported for this model in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.";
    return refusal(400, message, null, "reasoning_effort");
  }
  if (reasons && (body.temperature ?? 1) !== 1) {
    const message = `Unsupported value: 'temperature' does not support ${body.temperature} with this model. Only the default (1) value is supported.`;
    return refusal(400, message, "unsupported_value", "temperature");
  }
}

function promptFiltered() {
  const message =
    "The response was filtered due to the prompt triggering Azure OpenAI's content management policy. Please modify your prompt and retry.";
  const innererror = { code: "ResponsibleAIPolicyViolation", content_filter_result: FLAGGED };
  return {
    status: 400,
    body: {
      error: { message, type: null, param: "prompt", code: "content_filter", status: 400, innererror },
    },
  };
}
