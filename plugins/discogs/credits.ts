// Artists' names, and who did what on a track.
import type { Artist } from "./client.ts";
import type { Settings } from "./settings.ts";

const VARIOUS = 194;

/** Discogs' roles, by the field that they fill. */
const ROLES = {
  composers: /^(composed by|written[- ]by|music by|songwriter)$/,
  lyricists: /^(lyrics by|words by|libretto by|text by)$/,
  arrangers: /^(arranged by|orchestrated by)$/,
  remixers: /^remix$/,
} as const;

export const isVarious = (artists: readonly Artist[]): boolean =>
  artists.length === 1 && artists.every(({ id, name }) => id === VARIOUS || name === "Various");

/** Discogs tells namesakes apart as `Nirvana (2)`. Four digits are a year, and are kept. */
export function plainName(name: string, settings: Settings): string {
  return settings.strip_disambiguation ? name.replace(/ \(\d{1,3}\)$/, "") : name;
}

/** The usual name, or with `isAsPrinted` the variation on the release. */
export function nameOf({ name, anv }: Artist, isAsPrinted: boolean, settings: Settings): string {
  const chosen = isAsPrinted && anv ? anv : plainName(name, settings);
  return chosen.replace(/^(.+), (The)( \(\d+\))?$/, "$2 $1$3");
}

/** The names with the release's own words between them. */
export function joined(
  artists: readonly Artist[],
  isAsPrinted: boolean,
  settings: Settings,
): string {
  const link = ({ join }: Artist): string =>
    /^[,;]?$/.test(join) ? `${join || ","} ` : ` ${join} `;
  return artists
    .map((it, at) => nameOf(it, isAsPrinted, settings) + (at < artists.length - 1 ? link(it) : ""))
    .join("");
}

/** A role is a list with remarks in brackets, as in `Written-By, Vocals [Featuring, Live]`. */
function withRole(credits: readonly Artist[], role: RegExp): Artist[] {
  const roles = (credit: Artist): string[] =>
    credit.role
      .replace(/\[[^[\]]*\]/g, "")
      .toLowerCase()
      .split(",");
  const found = credits.filter((it) => it.name && roles(it).some((name) => role.test(name.trim())));
  return [...new Map(found.map((it) => [it.name, it])).values()];
}

/** Those who are credited as featured, and are not among the main artists already. */
export function guests(main: readonly Artist[], credits: readonly Artist[]): Artist[] {
  return withRole(credits, /^featuring$/)
    .filter(({ name }) => !main.some((it) => it.name === name))
    .map((it) => ({ ...it, join: "," }));
}

export function contributors(
  credits: readonly Artist[],
  settings: Settings,
): Record<string, string[]> {
  return Object.fromEntries(
    Object.entries(ROLES).map(([field, role]) => [
      field,
      withRole(credits, role).map((it) => nameOf(it, settings.anv.artist, settings)),
    ]),
  );
}

/** The positions that a release's credit names, as in `A1, B2 to B4`, out of `all` in order. */
export function scopeOf({ tracks }: Artist, all: readonly string[]): Set<string> {
  const scope = tracks.split(/[,&]/).flatMap((range) => {
    const [from = "", to = from] = range.split(/\bto\b/i).map((it) => it.trim());
    return from && all.includes(from) ? all.slice(all.indexOf(from), all.indexOf(to) + 1) : [];
  });
  return new Set(scope);
}
