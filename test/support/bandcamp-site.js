// Made-up Bandcamp pages, and a stand-in for the site that serves them.
import { serve } from "./server.js";

export const SELLER = "https://nightshift.bandcamp.com";

const slug = (name) =>
  name
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join("-") ?? "-";
const properties = (values) =>
  Object.entries(values).map(([name, value]) => ({ "@type": "PropertyValue", name, value }));

function recording(track) {
  const { name, by, ...more } = typeof track === "string" ? { name: track } : track;
  return {
    "@type": "MusicRecording",
    "@id": `${SELLER}/track/${slug(name)}`,
    name,
    duration: "P00H00M01S",
    byArtist: by && { name: by },
    ...more,
  };
}

function heading(url, kind, { name, by = "Quiet Engine", place, products = [], ...more }) {
  const download = {
    "@id": url,
    name,
    description: "Includes a download.",
    musicReleaseFormat: "DigitalFormat",
    additionalProperty: properties({ item_type: kind }),
  };
  const others = products.map(({ format, type = "p", ...product }, at) => ({
    "@id": `${url}#${type}${at + 1}`,
    musicReleaseFormat: format && `${format}Format`,
    additionalProperty: properties({ item_type: type }),
    ...product,
  }));
  return {
    "@id": url,
    name,
    byArtist: { name: by },
    datePublished: "01 Mar 2019 00:00:00 GMT",
    image: "https://images.invalid/cover.jpg",
    publisher: {
      "@id": SELLER,
      name: "Night Shift",
      genre: "https://bandcamp.com/discover/electronic",
      foundingLocation: { name: place ?? "Leeds, UK" },
    },
    albumRelease: [download, ...others],
    ...more,
  };
}

/** The JSON-LD of an album. A track is a name, or `{ name, by }`. */
export function albumPage({ name = "Low Water", tracks = ["Ebb", "Flow", "Slack"], ...more } = {}) {
  return {
    "@type": "MusicAlbum",
    ...heading(`${SELLER}/album/${slug(name)}`, "a", { name, ...more }),
    track: {
      itemListElement: tracks.map((track, at) => ({ position: at + 1, item: recording(track) })),
    },
  };
}

export function trackPage({ name = "Ebb", ...more } = {}) {
  const { albumRelease, ...rest } = heading(`${SELLER}/track/${slug(name)}`, "t", {
    name,
    ...more,
  });
  return { ...recording(name), ...rest, inAlbum: { name, albumRelease } };
}

export const html = (page) =>
  `<!DOCTYPE html><html><head><script src="x.js"></script><script type="application/ld+json">
  ${JSON.stringify(page).replaceAll("<", "\\u003c")}
  </script></head><body></body></html>`;

/**
 * Serves `pages` under `/HOST/PATH`, and finds those that have every word of a query. As on the real
 * site, hits of all kinds are mixed, and their addresses have the seller's in front.
 * `override(path)` may give another reply.
 */
export function bandcampSite(pages, override = () => undefined) {
  const hits = [
    { type: "f", name: "Low Water Fan", url: "https://bandcamp.com/fan" },
    { type: "b", name: "Night Shift", url: SELLER, is_label: true, tag_names: null },
    ...pages.map((page) => ({
      type: page["@type"] === "MusicAlbum" ? "a" : "t",
      name: page.name,
      band_name: page.byArtist.name,
      url: SELLER + page["@id"],
    })),
  ];
  return serve(({ url, method }) => {
    const reply = override(url.pathname);
    if (reply) return reply;
    if (method !== "GET") return { status: 405, body: "" };
    if (url.pathname === "/api/fuzzysearch/2/app_autocomplete") {
      const words = url.searchParams.get("q")?.toLowerCase().split(" ");
      if (!words) return { status: 400, body: { error: true } };
      const has = (hit) =>
        words.every((it) => `${hit.band_name} ${hit.name}`.toLowerCase().includes(it));
      return { body: { results: hits.filter(has) } };
    }
    const page = pages.find((it) => it["@id"] === `https:/${url.pathname}`);
    return page && { body: html(page) };
  });
}
