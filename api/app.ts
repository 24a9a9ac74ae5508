import express, { type Express } from "express";
import helmet from "helmet";
import { NotFound } from "../core/errors.ts";
import { packagePath } from "../core/paths.ts";
import type { Runtime } from "../graphs/runtime.ts";
import { requireCaller, sessionRoutes } from "./auth.ts";
import { apiDocs } from "./docs.ts";
import { answerErrors } from "./errors.ts";
import { eventStream } from "./events.ts";
import { galleryRoutes } from "./gallery.ts";
import { health, requireDatabase } from "./health.ts";
import { mailWebhook } from "./inbound-mail.ts";
import { mcpRoutes } from "./mcp.ts";
import { mediaFile } from "./media.ts";
import { metaWebhook } from "./meta-webhook.ts";
import { oauthRoutes, withdrawalRoutes } from "./oauth.ts";
import { openApiDocument } from "./openapi.ts";
import { prometheus } from "./operations/prometheus.ts";
import { publicRoutes } from "./public.ts";
import { reviewLinkRoutes } from "./review-link.ts";
import { toolRoutes } from "./routes.ts";
import { smsWebhooks } from "./sms.ts";
import { telegramWebhook } from "./telegram.ts";
import { allTools } from "./tools.ts";

const PAGES = packagePath("dist", "web");

export function createApi(runtime: Runtime, closing: AbortSignal): Express {
  const app = express().set("trust proxy", runtime.config.settings.AIMEE_PROXIES);
  // Upgrading requests would break an installation that is reached over plain HTTP.
  const directives = {
    upgradeInsecureRequests: null,
    imgSrc: ["'self'", "data:", "https://images.pexels.com", "https://images.unsplash.com"],
    fontSrc: ["'self'", "data:"],
  };
  app.use(helmet({ contentSecurityPolicy: { directives }, referrerPolicy: { policy: "same-origin" } }));

  app.get("/health", health(runtime));
  let document: object | undefined;
  app.get("/api/openapi.json", (_, response) => {
    document ??= openApiDocument(allTools);
    response.json(document);
  });
  app.get("/api/docs", apiDocs(allTools));
  app.use(requireDatabase(runtime));
  app.get("/metrics", prometheus(runtime));
  app.use(mcpRoutes(runtime));
  app.use(reviewLinkRoutes(runtime));
  app.use(sessionRoutes(runtime));
  app.use(telegramWebhook(runtime));
  app.use(smsWebhooks(runtime), mailWebhook(runtime));
  app.use(metaWebhook(runtime));
  app.use(publicRoutes(runtime));
  app.use(galleryRoutes(runtime, closing));
  app.use(oauthRoutes(runtime));
  app.use(withdrawalRoutes(runtime));

  app.use("/api", requireCaller(runtime));
  app.get("/api/events", eventStream(runtime, closing));
  app.get("/api/media/:id", mediaFile(runtime));
  app.use(toolRoutes(runtime, allTools));

  app.use("/assets", express.static(`${PAGES}/assets`, { immutable: true, maxAge: "1y" }));
  app.use(express.static(PAGES, { index: false }));
  app.get(/^\/(?!api\/|assets\/)/, (_, response) => response.sendFile("index.html", { root: PAGES }));
  app.use((request) => {
    throw new NotFound(`The route ${request.method} ${request.path}`);
  });
  app.use(answerErrors(runtime.log));
  return app;
}
