import { serve } from "./server.js";

export const TOKEN = "hEronToken123";
const CREDENTIALS = [`Discogs token=${TOKEN}`, "Discogs key=aKey, secret=aSecret"];
const PARAMETERS =
  "q type title release_title credit artist anv label genre style country year format catno barcode track page per_page";

export const artist = (name, more) => ({
  id: 7,
  name,
  anv: "",
  join: "",
  role: "",
  tracks: "",
  ...more,
});
export const track = (position, title, more) => ({
  type_: "track",
  position,
  title,
  duration: "",
  ...more,
});
export const heading = (title) => ({ type_: "heading", position: "", title, duration: "" });
export const index = (title, sub_tracks, more) => ({
  ...heading(title),
  type_: "index",
  sub_tracks,
  ...more,
});
export const format = (name, qty = 1, ...descriptions) => ({
  name,
  qty: String(qty),
  descriptions,
});

export const release = (more) => ({
  id: 101,
  title: "Low Water",
  artists: [artist("Quiet Engine (2)")],
  extraartists: [],
  master_id: 9,
  year: 1996,
  released: "1996-03-00",
  country: "UK",
  genres: ["Electronic", "Rock"],
  styles: ["Ambient", "Post Rock"],
  labels: [{ id: 55, name: "Weir (3)", catno: "WEIR 4" }],
  formats: [format("Vinyl", 1, "LP", "Album")],
  images: ["secondary", "primary"].map((type) => ({ type, uri: `https://images.invalid/${type}` })),
  identifiers: [
    { type: "Matrix / Runout", value: "12345678" },
    { type: "Barcode", value: "5 012345-678900" },
  ],
  tracklist: [track("A1", "Ebb"), track("A2", "Flow"), track("B", "Slack")],
  ...more,
});

const failure = (status, message) => ({ status, body: { message } });

function search(releases, query) {
  const unknown = [...query.keys()].find((name) => !PARAMETERS.split(" ").includes(name));
  const [page, per_page] = [Number(query.get("page") ?? 1), Number(query.get("per_page") ?? 50)];
  if (unknown || !(per_page >= 1 && per_page <= 100)) return failure(422, "Invalid query");
  if (/["():[\]!]|\b(AND|OR|NOT)\b/.test(query.get("q")))
    return failure(500, "An internal server error occurred. (Malformed query?)");
  const isFound = (it) => {
    const text = JSON.stringify([it.title, it.artists, it.tracklist]).toLowerCase();
    const values = {
      year: [it.year],
      country: [it.country],
      label: it.labels.map(({ name }) => name),
      catno: it.labels.map(({ catno }) => catno),
      format: it.formats.map(({ name }) => name),
      barcode: it.identifiers.map(({ value }) => value.replace(/\D/g, "")),
    };
    return (
      query
        .get("q")
        .split(" ")
        .every((word) => text.includes(word)) &&
      Object.entries(values).every(
        ([name, all]) => !query.has(name) || all.some((it) => String(it).includes(query.get(name))),
      )
    );
  };
  const found = [
    ...(query.get("type") === "release" ? [] : [{ id: 7, type: "artist" }]),
    ...releases.filter(isFound).map(({ id, title }) => ({ id, title, type: "release" })),
  ];
  const pages = Math.ceil(found.length / per_page) || 1;
  if (page > pages) return failure(404, `Page ${page} is outside of valid range`);
  const pagination = { page, pages, per_page, items: found.length, urls: {} };
  return { body: { pagination, results: found.slice((page - 1) * per_page, page * per_page) } };
}

/**
 * The Discogs API. It wants a User-Agent, credentials for a search, and no more than 60 requests a
 * minute (25 without credentials, and then no images). `interfere` may answer a request in its place.
 */
export async function discogs({
  releases = [release()],
  masters = [{ id: 9, year: 1994, main_release: 101 }],
  interfere = () => undefined,
} = {}) {
  const server = await serve((request) => {
    const { url, method, headers, time } = request;
    const used = server.requests.filter((it) => it.time > time - 60_000).length;
    const [, kind, id] = url.pathname.split("/");
    const answer = interfere(request);
    if (answer) return answer;
    if (!/^chard\/\d/.test(headers["user-agent"])) return { body: "" };
    if (!/^application\/vnd\.discogs\.v2\.\w+\+json$/.test(headers.accept))
      return failure(406, "This stand-in wants the version named.");
    if (method !== "GET") return failure(405, "Method not allowed.");
    if (headers.authorization && !CREDENTIALS.includes(headers.authorization))
      return failure(401, "Invalid consumer token. Please register an app before making requests.");
    if (used > (headers.authorization ? 60 : 25))
      return failure(429, "You are making requests too quickly.");
    if (url.pathname === "/database/search") {
      return headers.authorization
        ? search(releases, url.searchParams)
        : failure(401, "You must authenticate to access this resource.");
    }
    const body = { releases, masters }[kind]?.find((it) => String(it.id) === id);
    if (!body) return failure(404, "The requested resource was not found.");
    const images = body.images?.map((it) => (headers.authorization ? it : { ...it, uri: "" }));
    return { body: { ...body, images } };
  });
  return server;
}
