// Bandcamp writes a place as "City, Country", but in two countries as "City, State".
import { key } from "./names.ts";

/** MusicBrainz's code for a release that belongs to no country. */
const WORLDWIDE = "XW";

const OTHER_NAMES: Readonly<Record<string, string>> = {
  US: `USA, D.C., Alabama, Alaska, Arizona, Arkansas, California, Colorado, Connecticut, Delaware,
    Florida, Hawaii, Idaho, Illinois, Indiana, Iowa, Kansas, Kentucky, Louisiana, Maine, Maryland,
    Massachusetts, Michigan, Minnesota, Mississippi, Missouri, Montana, Nebraska, Nevada,
    New Hampshire, New Jersey, New Mexico, New York, North Carolina, North Dakota, Ohio, Oklahoma,
    Oregon, Pennsylvania, Rhode Island, South Carolina, South Dakota, Tennessee, Texas, Utah,
    Vermont, Virginia, Washington, West Virginia, Wisconsin, Wyoming`,
  CA: `Alberta, British Columbia, Manitoba, New Brunswick, Newfoundland and Labrador, Nova Scotia,
    Northwest Territories, Nunavut, Ontario, Prince Edward Island, Quebec, Saskatchewan, Yukon`,
  GB: "UK, England, Scotland, Wales, Northern Ireland",
  BA: "Bosnia and Herzegovina",
  CD: "Democratic Republic of the Congo",
  CI: "Ivory Coast",
  CZ: "Czech Republic",
  HK: "Hong Kong",
  KR: "Korea",
  MK: "Macedonia",
  MM: "Myanmar",
  NL: "The Netherlands",
  PS: "Palestine",
  RU: "Russian Federation",
  TR: "Turkey",
  TT: "Trinidad and Tobago",
};
const IN_THE_CAUCASUS = /^(?:georgia|t.?bilisi|batumi|k.?ut.?aisi|rust.?avi)\b/i;

let codes: ReadonlyMap<string, string> | undefined;

function listCodes(): Map<string, string> {
  const names = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const current = letters
    .flatMap((first) => letters.map((second) => first + second))
    // Withdrawn codes, such as DD, have the name of their successor.
    .filter((code) => new Intl.Locale(`und-${code}`).region === code && names.of(code));
  return new Map([
    ...current.map((code) => [key(names.of(code) ?? code), code] as const),
    ...Object.entries(OTHER_NAMES).flatMap(([code, list]) =>
      list.split(",").map((name) => [key(name), code] as const),
    ),
  ]);
}

export function countryOf(place: string): string {
  codes ??= listCodes();
  const parts = place.split(",").reverse();
  const code = parts.map((part) => codes?.get(key(part))).find(Boolean) ?? WORLDWIDE;
  return code === "GE" && !IN_THE_CAUCASUS.test(place) ? "US" : code;
}
