// YouTube Music as a site that playlists are synced with.
import { chunks, didYouMean, type Services, TrackIndex, UserError } from "chard";
import { LIKES, playlistAddress, readReference } from "./addresses.ts";
import { Client } from "./client.ts";
import { storedLogin } from "./login.ts";
import { entryOf, label, type Track } from "./mapping.ts";
import type { Head } from "./replies.ts";
import { connect, type Link } from "./wire.ts";

type Site = Required<Services["playlists:ytmusic"]>;
type Target = Awaited<ReturnType<Site["create"]>>;

const BATCH = 50;
const MAX_NAME = 150;

const folded = (name: string): string => name.normalize().trim().toLowerCase();

export class YouTubeMusic {
  constructor(
    readonly client: Client,
    private readonly names: Map<string, string>,
  ) {}

  async open(playlist: string): Promise<Head> {
    const head = await this.lookUp(playlist, false);
    if (head) return head;
    const names = (await this.client.playlists()).map(({ name }) => name);
    throw new UserError(
      `you have no playlist "${playlist}" on YouTube Music${didYouMean(playlist, names)}`,
    );
  }

  async read(playlist: string): ReturnType<Site["read"]> {
    const head = await this.open(playlist);
    // A deleted track has no name to match, and its id could not be added anywhere.
    const tracks = (await this.client.tracks(head)).filter(({ title }) => title);
    return { name: head.name, comment: head.comment, entries: tracks.map(entryOf) };
  }

  /** The title alone finds a song whose artist is credited in another way. */
  async search(entry: Parameters<Site["search"]>[0]): ReturnType<Site["search"]> {
    const { artist = "", title } = entry;
    if (!title) return undefined;
    for (const query of new Set([`${artist} ${title}`.trim(), title])) {
      const songs = (await this.client.songs(query)).filter((it) => it.id && it.isAvailable);
      const match = new TrackIndex(songs).find(entry);
      if (!match?.track.id) continue;
      const { method, score, track } = match;
      const details = { title: track.title, artist: track.artist ?? "", album: track.album ?? "" };
      return { id: match.track.id, method, score, details };
    }
    return undefined;
  }

  async target(playlist: string): Promise<Target | undefined> {
    this.client.needLogin();
    if (readReference(playlist).id === LIKES) return this.likes();
    const head = await this.lookUp(playlist, true);
    if (!head && (/[<>]/.test(playlist) || [...playlist].length > MAX_NAME))
      throw new UserError(
        `a playlist's name at YouTube Music has at most ${MAX_NAME} characters, and no < or >`,
      );
    if (head && !head.isEditable)
      throw new UserError(`"${head.name}" on YouTube Music is not yours to change`);
    return head && this.playlist(head);
  }

  async create(given: string): Promise<Target> {
    const name = given.trim();
    return this.playlist({ id: await this.client.create(name), name });
  }

  /** With `isOwn`, a name never stands for a playlist that the user has merely saved. */
  private async lookUp(playlist: string, isOwn: boolean): Promise<Head | undefined> {
    const { client } = this;
    const { id, name } = readReference(playlist);
    const direct = id === undefined ? undefined : await client.head(id);
    if (direct) return direct;
    const listed = name && (!id || client.hasLogin) ? await client.playlists() : [];
    const heads: Head[] = [];
    for (const summary of listed.filter((it) => folded(it.name) === folded(name ?? ""))) {
      const head = await client.head(summary.id);
      if (!head) throw new UserError(`YouTube Music lists "${summary.name}", but does not open it`);
      if (head.isEditable || !isOwn) heads.push(head);
    }
    const exact = heads.filter((it) => it.name === name);
    const found = exact.length > 0 ? exact : heads;
    if (found.length > 1)
      throw new UserError(
        `several playlists on YouTube Music are called "${name}"; give one of the ids ${found.map((it) => it.id).join(", ")}`,
      );
    if (found.length > 0 || !id) return found[0];
    const advice = client.hasLogin ? "" : "; if it is yours, run `beet ytmusic login`";
    throw new UserError(`YouTube Music has no playlist ${id}, or it is private${advice}`);
  }

  private async contents(id: string): Promise<Track[]> {
    const tracks = await this.client.tracks(await this.open(playlistAddress(id)));
    for (const track of tracks) if (track.id) this.names.set(track.id, label(track));
    return tracks;
  }

  private playlist(list: Pick<Head, "id" | "name">): Target {
    const { client } = this;
    let tracks: Track[] = [];
    async function takeOut(unwanted: readonly Track[]): Promise<void> {
      const actions = unwanted.map((track) => {
        const { id: removedVideoId, placeId: setVideoId } = track;
        if (setVideoId) return { action: "ACTION_REMOVE_VIDEO", setVideoId, removedVideoId };
        throw new UserError(`YouTube Music offers no way to remove ${label(track)}`);
      });
      for (const some of chunks(actions, BATCH)) await client.edit(list, some);
    }
    return {
      id: list.id,
      name: list.name,
      batch: BATCH,
      isOrdered: false,
      contents: async () => (tracks = await this.contents(list.id)).map(({ id }) => id),
      // Without this option, one track that the service takes for a duplicate fails them all.
      add: (ids) =>
        client.edit(
          list,
          ids.map((addedVideoId) => ({
            action: "ACTION_ADD_VIDEO",
            addedVideoId,
            dedupeOption: "DEDUPE_OPTION_DROP_DUPLICATE",
          })),
        ),
      remove: (ids) => takeOut(tracks.filter(({ id }) => id && ids.includes(id))),
      clear: () => takeOut(tracks.filter(({ id, placeId }) => id ?? placeId)),
    };
  }

  private async likes(): Promise<Target> {
    const { client } = this;
    const rate = (isLiked: boolean) => async (ids: readonly string[]) => {
      for (const id of ids) await client.like(id, isLiked);
    };
    return {
      // What sync has liked in one account must not be taken for its own in another.
      id: `${LIKES} ${(await client.account()).handle}`,
      name: "Liked Music",
      batch: 1,
      isOrdered: false,
      contents: async () => (await this.contents(LIKES)).map(({ id }) => id),
      add: rate(true),
      remove: rate(false),
    };
  }
}

/** The login is read each time, so that a server that runs for weeks sees a new one. */
export async function openSite(link: Link): Promise<YouTubeMusic> {
  const login = storedLogin(link);
  return new YouTubeMusic(new Client(await connect(link, login), login !== undefined), link.names);
}
