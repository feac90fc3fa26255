// From what somebody typed to tracks.
import type { Playable, Playback } from "./playback.ts";
import type { Bot } from "./call.ts";
import { plain, Refusal } from "./text.ts";

const STRANGER = { isStranger: true };
const SEARCH_MS = 60_000;

/** Whatever a search gives is as little trusted as a typed address. */
async function searchOnline({ host }: Bot, playback: Playback, text: string): Promise<Playable[]> {
  const ytdlp = await host.borrow("ytdlp", "ytdlp");
  const signal = AbortSignal.any([host.signal, AbortSignal.timeout(SEARCH_MS)]);
  const [best] = await ytdlp.list(text, signal, { isAnonymous: true });
  return best && /^https?:\/\//i.test(best.url) ? playback.resolve([best.url], STRANGER) : [];
}

async function searchLibrary(playback: Playback, text: string): Promise<Playable[]> {
  const lists = await playback.search("playlist", text, STRANGER);
  const named = lists.find(({ title }) => title.toLowerCase() === text.toLowerCase());
  return named ? playback.contents(named) : playback.search("track", text, STRANGER);
}

async function candidates(bot: Bot, playback: Playback, text: string): Promise<Playable[]> {
  const { backend, library, search } = bot.settings;
  const words = text.split(/\s+/);
  if (backend !== "voice" && backend !== "local") return playback.resolve(words, STRANGER);
  if (/^(https?:|[\w+.-]+:\/\/)/i.test(text)) {
    if (words.length === 1 && /^https?:\/\//i.test(text) && URL.canParse(text))
      return playback.resolve(words, STRANGER);
    throw new Refusal("Give me one public http(s) address, or words to search for.");
  }
  // Given words, `resolve` looks in the library and then online.
  if (library && search) return playback.resolve(words, STRANGER);
  if (library) return searchLibrary(playback, text);
  if (search) return searchOnline(bot, playback, text);
  throw new Refusal("This bot plays addresses only.");
}

export async function findTracks(bot: Bot, playback: Playback, typed: string): Promise<Playable[]> {
  // Discord's users put an address in angle brackets to keep its preview away.
  const text = typed.trim().replace(/^<(\S+)>$/, "$1");
  if (!/[\p{L}\p{N}]/u.test(text)) throw new Refusal("Say what to play.");
  const tracks = await candidates(bot, playback, text);
  if (tracks.length === 0) throw new Refusal(`I found nothing for ${plain(text)}.`);
  return tracks;
}
