import { serve } from "./server.js";

export const QUIET_ENGINE = { id: 27, name: "Quiet Engine" };

export const track = (id, title, more) => ({
  id,
  title,
  duration: 1,
  disk_number: 1,
  track_position: id % 1000,
  isrc: `GBAAA94${String(id).padStart(5, "0")}`,
  rank: 1000 + id,
  artist: QUIET_ENGINE,
  contributors: [{ ...QUIET_ENGINE, role: "Main" }],
  ...more,
});

export const album = (more) => ({
  id: 300,
  title: "Low Water",
  artist: QUIET_ENGINE,
  contributors: [{ ...QUIET_ENGINE, role: "Main" }],
  upc: "5012345678900",
  label: "Weir",
  release_date: "1994-03-14",
  record_type: "album",
  cover_xl: "https://images.invalid/300.jpg",
  tracks: ["Ebb", "Flow", "Slack"].map((title, at) => track(1001 + at, title)),
  ...more,
});

/** Deezer's errors come with status 200. */
export const fault = (code, message, type = "Exception") => ({
  body: { error: { type, message, code } },
});
export const QUOTA = fault(4, "Quota limit exceeded");
export const NO_DATA = fault(800, "no data", "DataException");

function paged(all, url, largest) {
  const start = Number(url.searchParams.get("index") ?? 0);
  const end = start + Math.min(Number(url.searchParams.get("limit") ?? 25), largest);
  const next = end < all.length ? `http://127.0.0.1:1${url.pathname}?index=${end}` : undefined;
  return { body: { data: all.slice(start, end), total: all.length, next } };
}

/** Free text counts for nothing once a query has a filter. */
function isFound({ title, artist }, kind, q) {
  const has = (text, wanted) =>
    wanted
      .toLowerCase()
      .split(" ")
      .every((word) => text.toLowerCase().includes(word));
  const filters = [...q.matchAll(/(\w+):"([^"]*)"/g)];
  const fields = { [kind]: title, artist: artist.name };
  return filters.length > 0
    ? filters.every(([, name, wanted]) => has(fields[name] ?? "", wanted))
    : has(`${title} ${artist.name}`, q);
}

/**
 * Deezer's API, with its quota of 50 requests in 5 seconds and its pages. `interfere` may answer a
 * request in its place.
 */
export async function deezer({
  albums = [album()],
  largestPage = 100,
  interfere = () => undefined,
} = {}) {
  const brief = ({ contributors, tracks, ...rest }) => rest;
  const server = await serve((request) => {
    const { url, method, time } = request;
    const [, kind, id, part] = url.pathname.split("/");
    const all = { album: albums, track: albums.flatMap((it) => it.tracks) };
    const answer = interfere(request);
    if (answer) return answer;
    if (server.requests.filter((it) => it.time > time - 5000).length > 50) {
      server.refusals++;
      return QUOTA;
    }
    if (method !== "GET" || url.searchParams.has("request_method"))
      return fault(200, "An active access token must be used", "OAuthException");
    if (kind === "search" && all[id]) {
      const q = url.searchParams.get("q");
      if (!q) return fault(501, "Missing parameters: q", "MissingParameterException");
      if (q.split('"').length % 2 === 0) return fault(500, "Wrong parameter", "ParameterException");
      const found = all[id].filter((it) => isFound(it, id, q));
      return paged(
        found.map(({ id, title, artist }) => ({ id, title, artist })),
        url,
        largestPage,
      );
    }
    if (!all[kind]) return fault(600, "Unknown path components", "InvalidQueryException");
    const found = all[kind].find((it) => String(it.id) === id);
    if (!found) return NO_DATA;
    if (part === "tracks") return paged(found.tracks.map(brief), url, largestPage);
    // An album's own list stops at 25 tracks, and has no numbers.
    const bare = ({ id, title, duration, rank, artist }) => ({ id, title, duration, rank, artist });
    return {
      body: { ...found, tracks: found.tracks && { data: found.tracks.slice(0, 25).map(bare) } },
    };
  });
  server.refusals = 0;
  return server;
}
