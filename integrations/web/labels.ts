const LABELS = {
  en: { hours: "Opening hours", closed: "Closed", address: "Address", phone: "Phone" },
  de: { hours: "Öffnungszeiten", closed: "Geschlossen", address: "Adresse", phone: "Telefon" },
  es: { hours: "Horario", closed: "Cerrado", address: "Dirección", phone: "Teléfono" },
  fr: { hours: "Horaires d'ouverture", closed: "Fermé", address: "Adresse", phone: "Téléphone" },
  it: { hours: "Orari di apertura", closed: "Chiuso", address: "Indirizzo", phone: "Telefono" },
  nl: { hours: "Openingstijden", closed: "Gesloten", address: "Adres", phone: "Telefoon" },
  pt: { hours: "Horário", closed: "Fechado", address: "Endereço", phone: "Telefone" },
};

type Language = keyof typeof LABELS;
export type Labels = (typeof LABELS)[Language] & { language: Language };

export const LANGUAGES = Object.keys(LABELS) as Language[];

/** The words for a business's details in a page's language, or else in English. */
export function labelsFor(tag: string | null): Labels {
  const language = LANGUAGES.find((each) => each === tag?.toLowerCase().split(/[-_]/)[0]) ?? "en";
  return { ...LABELS[language], language };
}

/** Monday first. */
export function weekdayNames(language: string, weekday: "long" | "short"): string[] {
  const format = new Intl.DateTimeFormat(language, { weekday, timeZone: "UTC" });
  return [1, 2, 3, 4, 5, 6, 7].map((day) => format.format(Date.UTC(2024, 0, day)));
}

/** "2027-01-17T15:30" as people write it, at the place's own time. What is no ISO date stays as it is. */
export function spellDate(iso: string, { language }: Labels): string {
  const [, day = "", time] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d))?/.exec(iso) ?? [];
  if (Number.isNaN(Date.parse(day))) return iso;
  const format = new Intl.DateTimeFormat(language === "en" ? "en-GB" : language, {
    dateStyle: "full",
    timeZone: "UTC",
  });
  const date = format.format(Date.parse(day)).replace(",", "");
  return time ? `${date}, ${time}${iso.endsWith("Z") ? " UTC" : ""}` : date;
}
