import { expect, test } from "vitest";
import { gives, wantedIn } from "./wanted.ts";

test.each([
  ["post about the sourdough workshop with the price", ["price"], "post about the sourdough workshop"],
  [
    "a post about the workshop, put the price and next date in",
    ["price", "date"],
    "a post about the workshop",
  ],
  [
    "New menu. Include our phone number, address and opening times.",
    ["phone", "address", "hours"],
    "New menu.",
  ],
  ["quiz night, don't forget the booking link", ["link"], "quiz night"],
  ["latte class and say how much it costs", ["price"], "latte class"],
  ["workshop on 17 January, with the date and price", ["price"], "workshop on 17 January"],
  ["post the workshop with the price on Instagram", ["price"], "post the workshop on Instagram"],
  ["mention the price of the latte class", ["price"], "the latte class"],
  ["Beitrag zum Backkurs mit Preis und Uhrzeit", ["price", "time"], "Beitrag zum Backkurs"],
  ["la cata, con el precio y la fecha", ["price", "date"], "la cata"],
  ["l'atelier avec le prix et l'adresse", ["price", "address"], "l'atelier"],
  ["il corso, metti il prezzo", ["price"], "il corso"],
  ["a oficina com o preço", ["price"], "a oficina"],
  ["de workshop, zet de prijs erbij", ["price"], "de workshop"],
])("%j wants %j", (brief, kinds, rest) => {
  expect(wantedIn(brief)).toEqual({ kinds, rest });
});

test.each([
  "half price cakes",
  "big price drop on coffee",
  "beans with price drop",
  "save the date",
  "workshop £65, put the price in",
  "the workshop, don't put the price in",
  "the workshop without the price",
  "sourdough gets better with time",
  "sticky toffee pudding made with dates",
  "come with a date",
  "we move with the times",
])("%j wants nothing", (brief) => {
  expect(wantedIn(brief)).toEqual({ kinds: [], rest: brief });
});

test.each([
  ["price", "Menu\nFlat white | £3.40", "Served until 30 minutes before closing"],
  ["date", "Next date: Sunday 17 January", "Open Tue–Fri 7:30–16:00"],
  ["date", "Spin is on Tuesdays at 6:30pm", "Baking since 2017"],
  ["time", "Sunday 17 January, 15:30", "3 hours, six places"],
  ["hours", "Opening hours\nTuesday to Friday 7:30am to 4pm", "Workshop from 10am to 1pm"],
  ["link", "See cafe.com/menu", "hi@cafe.com"],
  ["phone", "Phone 0117 496 0123", "Since 2017"],
  ["address", "42 North Street, Bristol", "A small café on North Street"],
  ["address", "Lindenstraße 12, Regensburg", "3 great ways to start"],
])("a %s is in %j and not in %j", (kind, text, other) => {
  expect([gives(text, kind), gives(other, kind)]).toEqual([true, false]);
});
