export type { Locale } from "../content/time/locale.ts";
