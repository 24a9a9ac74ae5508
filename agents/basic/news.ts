import { findDetails } from "../../domain/content/details/find.ts";
import type { Locale } from "../../domain/content/time/locale.ts";
import { sendTimeIn } from "../../domain/content/time/send-time.ts";
import { daysIn } from "../../domain/content/time/span.ts";

/** Only whether a day is named matters here, so any today will do, and routing needs no clock. */
const ANY_DAY: Locale = { now: new Date(0), zone: "UTC", hour: 12 };

const NO_NEWS =
  /^(?:\/|(?:what|how|why|when|where|who|which|is|are|can|could|do|does|did|show|list|please|move|schedule|reschedule|unschedule|approve|reject|cancel|delete|pause|stop|resume|never|always|avoid|don['’]?t|remember|note|actually|no|sorry|thanks|thank)\b)/i;

/** "2 for 1 on buns this Saturday" asks for a post without saying so: it has a day, a price or an offer, and a subject. */
export function isNews(text: string): boolean {
  if (text.endsWith("?") || NO_NEWS.test(text)) return false;
  const { when, rest } = sendTimeIn(text);
  const details = findDetails(rest).filter(({ kind }) =>
    ["price", "percentage", "offer", "date"].includes(kind),
  );
  if (rest.split(/\s+/).length < 3 || text.length > 1000) return false;
  return when !== null || details.length > 0 || daysIn(rest, ANY_DAY).length > 0;
}
