export const ADMIN_TOKEN = "test-admin-token-0123456789abcdef";

// The document is large and the same for every app, so a test worker reads it once.
let operations;

async function readOperations(url: string) {
  const { paths } = await (await fetch(`${url}/api/openapi.json`)).json();
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
}

/** A REST client that finds its routes in the OpenAPI document, as a user's script would. */
export function apiClient(baseUrl: () => string, token: string | null = ADMIN_TOKEN) {
  async function request(name, input = {}) {
    operations ??= await readOperations(baseUrl());
    const operation = operations.find(({ operationId }) => operationId === name);
    if (!operation) throw new Error(`No route for ${name}`);
    const body = { ...input };
    const query = new URLSearchParams();
    let { path } = operation;
    for (const parameter of operation.parameters) {
      const value = body[parameter.name];
      delete body[parameter.name];
      if (parameter.in === "header") continue;
      if (parameter.in === "path") path = path.replace(`{${parameter.name}}`, encodeURIComponent(value));
      else if (value !== undefined) query.set(parameter.name, value);
    }
    const response = await fetch(`${baseUrl()}${path}?${query}`, {
      method: operation.method.toUpperCase(),
      headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
      body: operation.requestBody ? JSON.stringify(body) : undefined,
    });
    return { status: response.status, body: await response.json() };
  }

  async function call(name, input = {}) {
    const { status, body } = await request(name, input);
    if (status !== 200) throw new Error(`${name} answered ${status}: ${body.error?.message}`);
    return body;
  }

  const withText = (turn) => ({ ...turn, text: turn.replies.map((reply) => reply.text).join("\n") });

  return {
    request,
    call,
    /** The status and error of a call that should be refused. */
    async refusal(name, input = {}) {
      const { status, body } = await request(name, input);
      return { status, ...body.error };
    },
    async say(text, extra = {}) {
      return withText(await call("send_message", { text, ...extra }));
    },
    /** Presses the button whose label starts with `label`, on any reply of a turn. */
    async press(turn, label) {
      const button = turn.replies.flatMap((reply) => reply.buttons).find((b) => b.label.startsWith(label));
      if (!button) throw new Error(`No ${label} button in: ${turn.text}`);
      return withText(await call("press_button", { button_id: button.id }));
    },
    post: (post_id) => call("get_post_status", { post_id }),
    /** A post written by hand and waiting for review. */
    async draft(client_id, content = "Our spring menu is here.", platform = "twitter") {
      const { id } = await call("create_post", { client_id, title: content.slice(0, 40) });
      return call("save_platform_content", { post_id: id, platform, content });
    },
    /** Adds a person, and gives a client that acts as them. */
    async userWith(role, client_ids) {
      const email = `${crypto.randomUUID()}@example.com`;
      const user = await call("create_user", { name: `A ${role}`, email, role, client_ids });
      const made = await call("create_api_token", { user_id: user.id });
      return { ...apiClient(baseUrl, made.token), user, token: made.token };
    },
    /** Collects the event stream until `close`. */
    async events() {
      const abort = new AbortController();
      const headers = { authorization: `Bearer ${token}` };
      const response = await fetch(`${baseUrl()}/api/events`, { headers, signal: abort.signal });
      const seen = [];
      const read = async () => {
        let rest = "";
        for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
          const blocks = (rest + chunk).split("\n\n");
          rest = blocks.pop();
          seen.push(...blocks.filter((b) => b.startsWith("data: ")).map((b) => JSON.parse(b.slice(6))));
        }
      };
      // Reading ends with an abort, or when the server closes.
      read().catch(() => undefined);
      return { seen, close: () => abort.abort() };
    },
  };
}
