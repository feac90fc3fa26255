// The discogs plugin, run in this process against its stand-in.
import plugin from "../../plugins/discogs/index.ts";
import { sourceOf } from "./discogs-deezer.js";
import { discogs, release, TOKEN } from "./discogs.js";

export async function start(config, world) {
  const server = await discogs(world);
  const source = sourceOf(plugin, server, { user_token: TOKEN, ...config });
  const paths = () => server.requests.map(({ url }) => url.pathname);
  const query = (at = 0) => Object.fromEntries(server.requests[at].url.searchParams);
  return { ...source, server, paths, query };
}

export async function albumOf(more, config) {
  const source = await start(config, { releases: [release(more)] });
  return (await source.albumsById("101"))[0];
}

export const titles = ({ tracks }) => tracks.map(({ title }) => title);
