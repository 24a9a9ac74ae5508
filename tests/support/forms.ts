/** What a browser would send of a page's form, beside the button. */
export const hiddenFields = (page: string) =>
  new URLSearchParams(
    [...page.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map(([, name, value]) => [name, value]),
  );
