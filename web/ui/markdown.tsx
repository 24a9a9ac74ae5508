import { lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { Children, createElement, type ReactNode } from "react";

const TAGS: Partial<Record<string, string>> = {
  paragraph: "p",
  strong: "strong",
  em: "em",
  del: "s",
  blockquote: "blockquote",
  list_item: "li",
  heading: "h3",
};

/** Markdown as React elements. Nothing is ever parsed as HTML, and no picture is fetched. */
export function Markdown({ text }: { text: string }): ReactNode {
  return <div className="markdown">{render(lexer(text, { breaks: true, gfm: true }))}</div>;
}

function render(tokens: Token[] = []): ReactNode[] {
  return Children.toArray(
    tokens.map((token, at) =>
      // "@shop@mastodon.social" is a handle, and no address to write to.
      token.type === "link" && tokens[at - 1]?.raw.endsWith("@") ? token.raw : element(token as MarkedToken),
    ),
  );
}

/** What a link holds that its words do not say. A draft shows it, since that goes out too. */
function behind({ text, href, title }: Tokens.Link): string | undefined {
  const isBare = [text, `mailto:${text}`, `http://${text}`].includes(href);
  return [!isBare && href, title].filter(Boolean).join(" ") || undefined;
}

function element(token: MarkedToken): ReactNode {
  switch (token.type) {
    case "list":
      return createElement(
        token.ordered ? "ol" : "ul",
        { start: token.start || undefined },
        ...render(token.items),
      );
    case "link":
      return /^(?:https?|mailto):/i.test(token.href) ? (
        <a href={token.href} target="_blank" rel="noreferrer" data-behind={behind(token)}>
          {render(token.tokens)}
        </a>
      ) : (
        token.raw
      );
    case "code":
      return <pre>{token.text}</pre>;
    case "codespan":
      return <code>{token.text}</code>;
    case "br":
      return <br />;
    case "space":
      return null;
    case "escape":
      return token.text;
    case "text":
      return token.tokens ? render(token.tokens) : token.raw;
    default: {
      const tag = TAGS[token.type];
      return tag && "tokens" in token ? createElement(tag, null, ...render(token.tokens)) : token.raw;
    }
  }
}
