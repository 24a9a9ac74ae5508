import { AppError } from "../../core/errors.ts";
import { clip } from "../../core/text.ts";
import { readPage } from "../../integrations/web/page.ts";
import type { Services } from "../context.ts";

const MOST_PAGES = 3;
const MOST_CHARACTERS = 6000;

/** A page that came with a brief. With a `problem` it could not be read. */
export interface LinkedPage {
  url: string;
  title: string;
  text: string;
  problem?: string;
}

const LINK = /\bhttps?:\/\/[^\s<>"]*[^\s<>".,;:!?)]/gi;
const NAMES_A_PAGE =
  /(?<!\p{L})(?:arti[ck]les?|artikel|art[ií]culo|articolo|artigo|blog|story|recipe|review|(?:this|that|the|from) (?:page|link|piece)|diese[rmn]? (?:seite|link)|esta p[áa]gina|cette page|questa pagina|deze pagina|summari[sz]e|based on)(?!\p{L})/iu;

/** The links that a request points to as its matter. One that is only there to be printed ("book at…") is not read. */
function linksToRead(request: string): string[] {
  const words = request.replace(LINK, "");
  const bare = /^\W*(?:(?:write|a|posts?|share|about|this|that|it|please)\W*)*$/i.test(words.slice(0, 200));
  return bare || NAMES_A_PAGE.test(words) ? (request.match(LINK) ?? []) : [];
}

export function readLinkedPages({ fetcher }: Services, requests: string[]): Promise<LinkedPage[]> {
  const links = [...new Set(requests.flatMap(linksToRead))].slice(0, MOST_PAGES);
  return Promise.all(
    links.map(async (url) => {
      try {
        const { title, markdown } = await readPage(fetcher, url);
        return { url, title, text: clip(markdown, MOST_CHARACTERS) };
      } catch (error) {
        if (!(error instanceof AppError)) throw error;
        return { url, title: "", text: "", problem: error.message };
      }
    }),
  );
}
