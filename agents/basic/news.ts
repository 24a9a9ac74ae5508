import { findDetails } from "../../domain/content/details/find.ts";
import type { Locale } from "../../domain/content/time/locale.ts";
import { sendTimeIn } from "../../domain/content/time/send-time.ts";
import { daysIn } from "../../domain/content/time/span.ts";
import { wantedIn } from "../../domain/content/wanted.ts";

/** Only whether a day is named matters here, so any today will do, and routing needs no clock. */
const ANY_DAY: Locale = { now: new Date(0), zone: "UTC", hour: 12 };

const NO_NEWS =
  /^(?:\/|(?:\w+ ){0,2}(?:post|draft) #?\d+ (?:is|should|repeat|go|to|for|on|again)\b|(?:what|whats|how|why|when|whens|where|who|which|is|are|can|could|do|does|did|show|list|please|move|schedule|reschedule|unschedule|approve|reject|cancel|delete|pause|stop|resume|never|always|avoid|don['’]?t|remember|note|no|thanks(?! to)|thank you(?! to))\b)/i;
const TELL =
  /(?:^|[,.;]\s*|\s+(?=and|please|pls))(?:(?:and|please|pls) )*(?:(?:tell|let) (?:people|ppl|everyone|them|(?:our |the )?customers)(?: know)?|post (?:it|this))(?: please| pls)?[.!]*$/i;
const CORRECTS =
  /^(?:(?:actually|sorry|oops|no wait|wait)\b|(?:it['’]?s|make it|(?:the )?(?:price|date|time) is)\s.{0,12}[\d£$€])|^(?:\S+ ){1,4}not(?: \S+){1,3}$/i;

/** "Its £70 not £65", "no wait 5pm": about the draft in hand, and no news of its own. */
export function isCorrection(text: string): boolean {
  const detailed = /\d/.test(text) || daysIn(text, ANY_DAY).length > 0;
  return text.split(/\s+/).length <= 9 && detailed && CORRECTS.test(text);
}

/** The message without its closing "tell people". */
export function withoutTelling(text: string): string {
  return text.length > 1000 ? text : text.replace(TELL, "");
}

/** It says in so many words that people are to be told. */
export function asksToTell(text: string): boolean {
  return withoutTelling(text) !== text || sendTimeIn(text).when !== null;
}

/** "2 for 1 on buns this Saturday" asks for a post without saying so: it has a day, a price or an offer, and a subject. */
export function isNews(text: string): boolean {
  if (text.endsWith("?") || text.length > 1000 || NO_NEWS.test(text) || isCorrection(text)) return false;
  const rest = withoutTelling(sendTimeIn(text).rest);
  const words = rest.split(/\s+/).length;
  if (words < (asksToTell(text) ? 2 : 3)) return false;
  return (
    asksToTell(text) ||
    /^post\s/i.test(text) ||
    wantedIn(rest).kinds.length > 0 ||
    findDetails(rest).some(({ kind }) => ["price", "percentage", "offer", "date"].includes(kind)) ||
    daysIn(rest, ANY_DAY).length > 0
  );
}
