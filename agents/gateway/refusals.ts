import type { Endpoint } from "../../core/config.ts";
import { PROVIDERS } from "../../core/model-providers.ts";
import { clip } from "../../core/text.ts";
import { type ChatRequest, hasPictures } from "../chat.ts";
import { readComplaint } from "./complaint.ts";
import { CHECK_ADDRESS, cannotSee, type Fault, span, widen } from "./faults.ts";
import type { ErrorResponse } from "./http.ts";

// The status alone misleads: a bad key, an empty account and a long prompt all come as 400 somewhere.
const BAD_KEY =
  /invalid.(x.)?api.key|api.key.(is )?(invalid|not valid|expired)|incorrect api key|pass a valid api key/i;
const NO_CREDIT =
  /insufficient.(quota|credit|balance|funds)|credit balance|billing.hard.limit|key limit exceeded|(quota|credits?) (is |are )?used up|out of credits?/i;
const OVER_THE_PLAN = /request too large.*tokens per min/i;
const TOO_LONG = /context.(length|window|size)|prompt is too long|too many tokens|maximum number of tokens/i;
const WINDOW =
  /(?:context.(?:length|window|size)(?: is| of(?: only)?| \()|n_ctx"?:|tokens >|\bLimit:?) ?(\d{4,})|(\d{4,}) maximum context/i;
const NO_MEMORY = /requires more system memory|out of memory/i;
const FILTERED = /content.(filter|policy|management)|moderation|flagged/i;
const PICTURES = /image|vision|multi.?modal|content must be a string/i;
const NO_MODEL =
  /(model|deployment).?not.?found|(unknown|invalid|no such).model|not a valid model|no endpoints found for|\bmodels?\b.{0,120}(not found|does not exist|decommissioned)|access to (the )?model|"model: |supported API model names/i;
const NO_TOOLS =
  /not support (tools|function)|support tool use|tool calling.? is not supported|enable-auto-tool-choice|--jinja/i;
const BOTCHED_CALL = /tool_use_failed|json_validate_failed|error parsing tool call/i;
const FEATURE = /response.format|json.schema|\btool|\bstream|requested parameters/i;
const LACKING = /not support|unsupported|not implemented|cannot use|no endpoints found/i;

interface Refused {
  endpoint: Endpoint;
  model: string;
  request: ChatRequest;
  /** The wait that the response asks for. */
  wait: number | undefined;
}

/** The cause, then the server's own words, then the mend. */
export function fromResponse(response: ErrorResponse, refused: Refused): Fault {
  const { evidence, quote, status: named } = readComplaint(response.body, refused.endpoint.api_key);
  const status = response.status === 200 ? (named ?? 200) : response.status;
  const detail = ` (${[status === 200 ? "" : status, quote].filter(Boolean).join(": ") || "no reason given"})`;
  const moved =
    status < 400 &&
    response.headers.get("location")?.replace(/\/(chat\/completions|responses|messages)?(\?.*)?$/, "");
  if (moved) {
    const message = `The model endpoint has moved to ${clip(moved, 200)}. A key is sent only where you say, so give that address on the settings page or in OPENAI_BASE_URL if you trust it.`;
    return { kind: "refused", message };
  }
  const said = { status, detail, evidence, says: (pattern: RegExp): boolean => pattern.test(evidence) };
  return {
    evidence,
    ...(aboutAccount(said, refused) ?? aboutModel(said, refused) ?? aboutServer(said, refused)),
  };
}

interface Said {
  status: number;
  detail: string;
  evidence: string;
  says(pattern: RegExp): boolean;
}

function aboutAccount(
  { status, detail, evidence, says }: Said,
  { endpoint, wait }: Refused,
): Fault | undefined {
  if (status === 402 || says(NO_CREDIT)) {
    const message = `The model account is out of credit${detail}. Add credit with the provider, or use another key.`;
    return { kind: "no_credit", message, everyModel: true };
  }
  if (status === 401 || says(BAD_KEY)) {
    const who = endpoint.provider === "other" ? "The model endpoint" : PROVIDERS[endpoint.provider].label;
    const message = endpoint.api_key
      ? `${who} refused the API key${detail}. Check it on the settings page or in OPENAI_API_KEY.`
      : `${who} needs an API key${detail}. Add one on the settings page or in OPENAI_API_KEY.`;
    return { kind: "bad_key", message, everyModel: true };
  }
  if (says(OVER_THE_PLAN)) {
    const message = `The request is more than your plan with the provider allows in a minute${detail}. Move to a higher plan, or choose a model with a higher limit.`;
    return { kind: "refused", message, too_long: { window: windowIn(evidence) } };
  }
  if (status !== 429) return undefined;
  return later("busy", `The model is busy or over its rate limit${detail}.`, wait);
}

function aboutModel(
  { status, detail, evidence, says }: Said,
  { endpoint, model, request }: Refused,
): Fault | undefined {
  const refused = (message: string): Fault => ({ kind: "refused", message });
  if (status === 413 || says(TOO_LONG)) {
    const message = `The request is too long for the model's context window${detail}. ${widen(endpoint, false)} A shorter message may help too.`;
    return { ...refused(message), too_long: { window: windowIn(evidence) } };
  }
  if (says(NO_MEMORY))
    return refused(
      `The model does not fit into its machine's memory${detail}. Choose a smaller model or context window on the settings page.`,
    );
  if (status < 500 && says(FILTERED))
    return refused(`The provider's content filter refused the request${detail}. Try other words.`);
  if (status < 500 && says(NO_MODEL)) {
    const pull = endpoint.provider === "ollama" ? `Run "ollama pull ${model}", or check` : "Check";
    return refused(
      `The model endpoint has no model named "${model}" for this account${detail}. ${pull} the name on the settings page or in AIMEE_MODEL.`,
    );
  }
  if (hasPictures(request) && says(PICTURES))
    return { kind: "cannot_see", message: cannotSee(model, detail) };
  if (says(NO_TOOLS) && !says(/reasoning.effort/))
    return {
      ...refused(`${model} cannot call tools here${detail}. Choose a model that can on the settings page.`),
      // A structured answer can do without.
      unsupported: request.format !== undefined,
    };
  if (says(BOTCHED_CALL))
    return {
      kind: "nonsense",
      message: `The model wrote an answer that its server could not read${detail}. Try again, or choose another model.`,
      passing: true,
    };
  return undefined;
}

function aboutServer({ status, detail, says }: Said, { wait }: Refused): Fault {
  const refused = `The model endpoint refused the request${detail}. Check the model on the settings page.`;
  if (status === 400 || status === 422 || (says(FEATURE) && says(LACKING)))
    return { kind: "refused", message: refused, unsupported: true };
  if (status === 403)
    return {
      kind: "bad_key",
      message: `The model endpoint refused access${detail}. Check the API key and what it may use.`,
    };
  if (status === 404 || status === 405 || says(/unexpected endpoint/i)) {
    const message = `No chat endpoint or model was found at that address${detail}. ${CHECK_ADDRESS}`;
    return { kind: "refused", message, no_route: true, unsupported: says(/v1\/responses/) };
  }
  if (status >= 500 || status === 408 || status === 200)
    return later("down", `The model endpoint is down or failing${detail}.`, wait);
  return { kind: "refused", message: refused };
}

function later(kind: Fault["kind"], cause: string, wait: number | undefined): Fault {
  const message = `${cause} Try again in ${wait ? span(wait) : "a moment"}.`;
  return { kind, message, passing: true, retryAfter: wait };
}

function windowIn(evidence: string): number | undefined {
  const [, before, after] = WINDOW.exec(evidence) ?? [];
  return Number(before ?? after) || undefined;
}
