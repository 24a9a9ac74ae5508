/** "de-AT" is "Austrian German". What is not a code is taken to be a name already. */
export function languageName(language: string | null | undefined): string | undefined {
  if (!language || !/^[a-z]{2,3}(-[a-z]{2})?$/i.test(language)) return language ?? undefined;
  return new Intl.DisplayNames("en", { type: "language" }).of(language);
}
