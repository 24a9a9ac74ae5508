import { afterAll, beforeAll, beforeEach } from "vitest";
import { startFakeOpenAI } from "../fakes/openai.ts";
import { startTestApp } from "./app.ts";
import { scripted } from "./model.ts";

/**
 * One app and one fake model for a whole test file, and for each test a fresh client with an editor
 * who can reach only that client.
 */
export function studio({ env = {}, withModel = true } = {}) {
  const now = {
    script(script) {
      now.model.respond = scripted(script);
    },
    asked: (agent?) => now.model.requests.filter((request) => !agent || request.agent === agent),
    /** Asks for a post in chat, and gives the turn with the post's id. */
    async write(brief = "our spring menu, 15% off for regulars", platforms = "Instagram and X") {
      const turn = await now.user.say(`Write a post for ${platforms} about ${brief}`);
      return { ...turn, id: turn.post_ids[0] };
    },
  };
  beforeAll(async () => {
    now.model = await startFakeOpenAI();
    now.app = await startTestApp({ ...(withModel && { OPENAI_BASE_URL: now.model.url }), ...env });
  });
  beforeEach(async () => {
    now.model.requests.length = 0;
    now.script({});
    now.client = await now.app.call("create_client", {
      name: "Café Lune",
      description: "A café by the river.",
    });
    now.user = await now.app.userWith("editor", [now.client.id]);
  });
  afterAll(async () => {
    await now.app?.stop();
    await now.model?.close();
  });
  return now;
}
