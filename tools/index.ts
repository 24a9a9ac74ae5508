import * as accounts from "./accounts.ts";
import * as analytics from "./analytics.ts";
import { boundToState } from "./button-state.ts";
import * as campaigns from "./campaigns.ts";
import * as channels from "./channels.ts";
import * as chat from "./chat.ts";
import * as clientData from "./client-data.ts";
import * as clients from "./clients.ts";
import * as comments from "./comments.ts";
import * as digests from "./digests.ts";
import * as facts from "./facts.ts";
import * as gallery from "./gallery.ts";
import * as inbox from "./inbox.ts";
import * as media from "./media.ts";
import * as model from "./model.ts";
import * as notes from "./notes.ts";
import * as occasions from "./occasions.ts";
import * as pause from "./pause.ts";
import * as people from "./people.ts";
import * as platforms from "./platforms.ts";
import * as postTime from "./post-time.ts";
import * as posts from "./posts.ts";
import * as publishing from "./publishing.ts";
import * as replyRules from "./reply-rules.ts";
import * as reports from "./reports.ts";
import * as restore from "./restore.ts";
import * as review from "./review.ts";
import * as runs from "./runs.ts";
import * as schedule from "./schedule.ts";
import * as suggestions from "./suggestions.ts";
import * as taste from "./taste.ts";
import * as tokens from "./tokens.ts";
import * as transfer from "./transfer.ts";
import * as usage from "./usage.ts";
import * as voice from "./voice.ts";
import * as watching from "./watching.ts";
import * as web from "./web.ts";
import * as webhooks from "./webhooks.ts";
import * as writing from "./writing.ts";

/** Every tool that needs no graph. Each of these files exports tools and nothing else. */
export const tools = Object.values({
  ...accounts,
  ...analytics,
  ...campaigns,
  ...channels,
  ...chat,
  ...clientData,
  ...clients,
  ...comments,
  ...digests,
  ...facts,
  ...gallery,
  ...inbox,
  ...media,
  ...model,
  ...notes,
  ...occasions,
  ...pause,
  ...people,
  ...platforms,
  ...postTime,
  ...posts,
  ...publishing,
  ...reports,
  ...replyRules,
  ...restore,
  ...review,
  ...runs,
  ...schedule,
  ...suggestions,
  ...taste,
  ...tokens,
  ...transfer,
  ...usage,
  ...voice,
  ...watching,
  ...web,
  ...webhooks,
  ...writing,
}).map(boundToState);
