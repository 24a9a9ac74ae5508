import { after, type Detail, LETTERS, pattern, scan, whole } from "./detail.ts";
import { FEW, numberOf } from "./numbers.ts";

const N = String.raw`(?:\d\d?|${FEW}|an?|any|eine[mnrs]?)`;
const THINGS = `(?: [${LETTERS}'-]{1,20}){0,4}?`;
const THEN = `${THINGS}[,:]?(?: (?:and|&|und|y|et|e|en|=))?`;
const FREE =
  "(?<!(?:gluten|dairy|sugar|nut|alcohol|feel|stress|hassle)[ -])(?:free|on us|on the house|gr[aá]tis|geschenkt|umsonst|offerte?s?|gratuite?s?|(?:in )?omaggio|de regalo|cadeau)";
const TAKE = "(?:take|get|nimm|ll[eé]va(?:te)?|lleve|prendi|lev[ea]|haal)";
const PAY = "(?:pay(?: for)?|(?:be)?zahle?|pag(?:a|as|ue|hi)|betaal)";
const BUY = "(?:buy|book|order|kaufe?|compr[ae]|achetez|koop)";
const PRICE_OF =
  "(?:for the price of|zum preis von|(?:al|por el) precio de|pour le prix d[e']|al prezzo di|pelo pre[çc]o de|voor de prijs van)";
const NTH = [
  "second|2nd|zweite[nrs]?|segund[oa]|deuxième|second[oae]|tweede|2e",
  "third|3rd|dritte[nrs]?|tercer[oa]?|troisième|terz[oa]|terceir[oa]|derde|3e",
];

/** The ways to word an offer. Each names two of: how many one gets, pays for, and has for nothing. */
const WORDINGS = [
  `(?<gets>${N})[ -](?:for|für|por|pour|per|voor)[ -](?<pays>\\d|${FEW})`,
  `(?<gets>[2-6])(?<times>[x×]|-?4-)(?<pays>[1-5])`,
  `(?<gets>\\d\\d?|${FEW})${THINGS} ${PRICE_OF} ?(?<pays>${N})`,
  `${TAKE} (?<gets>${N})${THEN} ${PAY}(?: only| nur| solo)? (?<pays>${N})`,
  `${PAY} (?<pays>${N})${THEN} ${TAKE} (?<gets>${N})`,
  `(?<gets>${N}) halen,? (?<pays>${N}) betalen`,
  `${BUY} (?<pays>${N})${THEN}(?: [${LETTERS}']{1,12}){0,3}? (?:(?<free>\\d|${FEW}|eine[ns])|another|otr[oa]|the next|(?<nth>${NTH.join("|")}|\\d\\d?th))${THINGS} ${FREE}`,
  `(?<pays>${N})${THINGS} achetée?s?${THEN} (?:(?<free>${N})|l[ea] [${LETTERS}\\d]{2,10}) ${FREE}`,
  `(?<pays>\\d) ?\\+ ?(?<free>\\d) ${FREE}`,
  `(?:(?<second>${NTH[0]})|(?<third>${NTH[1]}))(?: [${LETTERS}']{1,20}){0,2}? ${FREE}`,
  "(?<second>bogof?)",
].map((wording) => pattern(whole(wording), "g"));

const MEASURED =
  /^(?:[.,:]\d| ?(?:[%€$£]|(?:euros?|pounds?|quid|dollars?|hours?|days?|weeks?|months?|of|pm|am|sets?|m)\b))/i;

/** "2 for 1", "2x1" and "buy one get one free" are one offer. */
export function readOffers(text: string): Detail[] {
  const offers = WORDINGS.flatMap((wording) =>
    scan(text, wording, ({ groups = {} }, span) => {
      const figure = (name: string): number | undefined =>
        groups[name] === undefined ? undefined : numberOf(groups[name]) || 1;
      const pays = figure("pays") ?? (groups.third ? 2 : 1);
      const gets = figure("gets") ?? pays + (figure("free") ?? 1);
      if (gets <= pays || gets > 2 * pays + 1 || (groups.times && gets !== pays + 1)) return undefined;
      if (groups.gets && MEASURED.test(after(text, span))) return undefined;
      const facts = [`${gets} for ${pays}`];
      return { ...span, needs: facts, gives: facts };
    }),
  );
  // "Buy two and the third is free" is read whole, and by its end.
  return offers.sort((a, b) => a.start - b.start).filter(({ end }, at) => end !== offers[at - 1]?.end);
}
