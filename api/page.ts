import type { ErrorRequestHandler, Response } from "express";
import { AppError } from "../core/errors.ts";
import { escapeHtml } from "../core/text.ts";

// Small pages for people who may not be signed in. They run no script.

export class Html {
  constructor(readonly text: string) {}
}

type Piece = Html | string | number | null | undefined | false | Piece[];

/** Every value is escaped, unless it was made by this same tag. Attributes go in double quotes. */
export function html(strings: TemplateStringsArray, ...values: Piece[]): Html {
  return new Html(strings.map((text, at) => text + written(values[at])).join(""));
}

function written(piece: Piece): string {
  if (piece instanceof Html) return piece.text;
  if (Array.isArray(piece)) return piece.map(written).join("");
  return piece === false ? "" : escapeHtml(String(piece ?? ""));
}

export function sendPage(
  response: Response,
  title: string,
  body: Html,
  { wide = false, stylesheet = "" } = {},
): void {
  const page = html`<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><link rel="icon" href="/icon.svg"><link rel="stylesheet" href="/plain.css">${stylesheet && html`<link rel="stylesheet" href="${stylesheet}">`}</head>
<body><main class="${wide && "wide"}"><h1>${title}</h1>${body}</main></body></html>`;
  response.set({ "Cache-Control": "no-store", "X-Robots-Tag": "noindex" }).type("html").send(page.text);
}

/** Ends a router of pages, so that a refusal is a page too. */
export function refusalPage(title: string, wayOn?: Html): ErrorRequestHandler {
  return (error: unknown, _, response, next) =>
    error instanceof AppError
      ? sendPage(response.status(error.status), title, html`<p>${error.message}</p>${wayOn}`)
      : next(error);
}

/** A field of a query or a form, if it was given once. */
export function field(fields: Record<string, unknown> | undefined, name: string): string | undefined {
  const value = fields?.[name];
  return typeof value === "string" ? value : undefined;
}
