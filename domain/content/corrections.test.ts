import { expect, test } from "vitest";
import { corrected, correctedByEdit } from "./corrections.ts";

test.each([
  ["15% off buns", "actually it's 20% not 15%", "20% off buns"],
  ["fifteen percent off buns", "20%, not 15%", "20% off buns"],
  ["15% off buns", "20 not 15", "20% off buns"],
  ["15% off buns", "20% not 15", "20% off buns"],
  ["quiz at 7pm", "7.30 not 7", "quiz at 7.30pm"],
  ["quiz at 7", "it's 7:30pm, not 7", "quiz at 7:30pm"],
  ["quiz 7 January at 7pm", "8pm not 7", "quiz 7 January at 8pm"],
  ["open 9-2", "till 3 not 2", "open 9-3"],
  ["open 9am-2pm", "3pm not 2pm", "open 9am-3pm"],
  ["open 9-2", "9-3 not 9-2", "open 9-3"],
  ["closed 3-9 January", "10 January, not 9 January", "closed 3-10 January"],
  ["class on 17 Jan, £65", "the 24th not the 17th", "class on 24 Jan, £65"],
  ["quiz fri 8 Jan", "Saturday 9 Jan not Friday 8 Jan", "quiz Saturday 9 Jan"],
  ["Samstag Krapfen 20%", "nicht Samstag, sondern Sonntag", "Sonntag Krapfen 20%"],
  ["cata el jueves", "el viernes, no el jueves", "cata el viernes"],
  ["galette 24€", "22€ au lieu de 24€", "galette 22€"],
  ["aperitivo venerdì", "non venerdì ma sabato", "aperitivo sabato"],
  ["pneus 45 €", "50 € em vez de 45 €", "pneus 50 €"],
  ["open op zaterdag", "niet zaterdag maar zondag", "open op zondag"],
  ["roast £14, pudding £5", "change £14 to £16", "roast £16, pudding £5"],
  ["roast £14", "change the price from £14 to £16", "roast £16"],
  ["roast £14", "£14 should be £16", "roast £16"],
  ["roast £14 on Sunday", "the price is £16", "roast £16 on Sunday"],
  ["roast £14", "Shorter please. The price is £16.", "roast £16"],
  ["roast £14", "make it shorter, and it's £16", "roast £16"],
  ["roast £14", "change the price to £16", "roast £16"],
  ["soup £6.90, toastie £8.20", "the soup is £7", "soup £7, toastie £8.20"],
  ["quiz Friday 7pm", "sorry, it starts at 8pm", "quiz Friday 8pm"],
  ["15% off on Saturday", "20% not 15%, and Sunday not Saturday", "20% off on Sunday"],
  ["six places, £65", "eight places not six", "eight places, £65"],
  ["2 for 1 on buns", "3 for 2, not 2 for 1", "3 for 2 on buns"],
  ["use code BUN10", "the code is BUN20", "use code BUN20"],
  ["Meet Anna and Annabel", 'replace "Anna" with "Hanna"', "Meet Hanna and Annabel"],
  ["Meet Anna", "It's Hanna, not Anna", "Meet Hanna"],
  ["Café  *roast* £14 ☕", "$16 not £14", "Café  *roast* $16 ☕"],
])("%j after %j is %j", (text, feedback, result) => {
  expect(corrected(text, feedback)).toBe(result);
});

test.each([
  ["roast £14 on Saturday", "shorter"],
  ["roast £14 on Saturday", "add that kids pay £5"],
  ["roast £14 on Saturday", "kids are £5"],
  ["roast £14 on Saturday", "also open Sunday"],
  ["roast £14 on Saturday", "post it on Friday, not Saturday"],
  ["roast £14 on Saturday", "move it to Friday"],
  ["roast £14 on Saturday", "is it £16?"],
  ["roast £14 on Saturday", "it's not £16"],
  ["roast £14 on Saturday", "say it's usually £18"],
  ["roast £14 on Saturday", "it's £2 off"],
  ["2 buns for £5", "use 1 emoji, not 2"],
  ["3 buns for £5", "2 hashtags not 3"],
  ["soup £6.90, toastie £8.20", "the price is £7"],
  ["quiz 7 January at 7pm", "8 not 7"],
  ["£189, early bird £159", "say £159 instead of £189"],
  ["a formal dinner", "make it fun, not formal"],
])("%j is unchanged by %j", (text, feedback) => {
  expect(corrected(text, feedback)).toBe(text);
});

test.each([
  ["Roast, £14", "Our roast is £14.", "Our roast is £16.", "Roast, £16"],
  ["roast 14 quid sat 1pm", "Roast on Saturday, £14", "Roast on Sunday, £14", "roast 14 quid Sunday 1pm"],
  ["soup £6, pie £8", "Soup £6, pie £8", "Soup £7, pie £9!", "soup £7, pie £9"],
  ["open 9-2", "Open 9am to 2pm", "Open 9am to 3pm", "open 9am to 3pm"],
  ["Roast, £14", "Our roast is £14.", "Our roast is £14. Kids pay £5.", "Roast, £14"],
  ["Roast, £14", "Our roast is £14.", "Come for our roast. Parking is £2.", "Roast, £14"],
  ["Roast, £14", "Our roast is £14.", "Our roast is 14 pounds.", "Roast, £14"],
])("%j follows an edit from %j to %j", (text, before, after, result) => {
  expect(correctedByEdit(text, before, after)).toBe(result);
});

test.each([
  ["make the friday bunch £12", "Friday bunch £12, at both shops."],
  ["make the roses £12", "Friday bunch £10, at both shops."],
])("%s corrects only the price of what it names", (feedback, text) => {
  expect(corrected("Friday bunch £10, at both shops.", feedback)).toBe(text);
});
