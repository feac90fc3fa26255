// The one table from field to tag, with the names that beets and Picard use.
import type { System } from "./model.ts";

/**
 * A field's tags in each system, in the order in which they are read. The first is the one that is
 * written, unless some are marked with `*`. The others are only kept in step where a file has them.
 */
export type TagNames = Readonly<Partial<Record<System, readonly string[]>>>;

/** `|` separates names. `~` stands for a free-form tag: `TXXX:` in ID3, and `----:` in MP4. */
function names(id3: string, mp4: string, vorbis: string, asf: string, ape = vorbis): TagNames {
  const list = (text: string, freeForm = ""): string[] => text.replaceAll("~", freeForm).split("|");
  return {
    id3: list(id3, "TXXX:"),
    mp4: list(mp4, "----:"),
    vorbis: list(vorbis),
    asf: list(asf),
    ape: list(ape),
  };
}

const freeForm = (name: string, vorbis: string, asf: string): TagNames =>
  names(`~${name}`, `~${name}`, vorbis, asf);
const plain = (name: string): TagNames => freeForm(name, name, name);
const musicBrainz = (name: string, vorbis: string): TagNames =>
  freeForm(`MusicBrainz ${name}`, vorbis, `MusicBrainz/${name}`);
const replayGain = (name: string): TagNames =>
  names(`~${name}`, `~${name.toLowerCase()}`, name, name.toLowerCase());

/** `date` and `original_date` each stand for a year, a month and a day. */
// prettier-ignore
export const TAG_NAMES: Readonly<Record<string, TagNames>> = {
  title: names("TIT2", "©nam", "TITLE", "Title", "Title"),
  subtitle: names("TIT3", "~SUBTITLE", "SUBTITLE", "WM/SubTitle"),
  artist: names("TPE1", "©ART", "ARTIST", "Author", "Artist"),
  artists: freeForm("ARTISTS", "ARTISTS", "WM/ARTISTS"),
  artist_sort: names("TSOP", "soar", "ARTISTSORT", "WM/ArtistSortOrder"),
  artists_sort: plain("ARTISTS_SORT"),
  artist_credit: freeForm("Artist Credit", "ARTIST_CREDIT", "beets/Artist Credit"),
  artists_credit: plain("ARTISTS_CREDIT"),
  album: names("TALB", "©alb", "ALBUM", "WM/AlbumTitle", "Album"),
  albumartist: names("TPE2", "aART", "ALBUM ARTIST|ALBUM_ARTIST|*ALBUMARTIST", "WM/AlbumArtist", "Album Artist|ALBUM_ARTIST|ALBUMARTIST"),
  albumartists: names("~ALBUMARTISTS|~ALBUM_ARTISTS|~ALBUM ARTISTS", "~ALBUMARTISTS|~ALBUM_ARTISTS|~ALBUM ARTISTS", "ALBUMARTISTS|ALBUM_ARTISTS|ALBUM ARTISTS", "WM/AlbumArtists"),
  albumartist_sort: names("*~ALBUMARTISTSORT|*TSO2", "soaa", "ALBUMARTISTSORT", "WM/AlbumArtistSortOrder"),
  albumartists_sort: plain("ALBUMARTISTS_SORT"),
  albumartist_credit: freeForm("Album Artist Credit", "ALBUMARTIST_CREDIT", "beets/Album Artist Credit"),
  albumartists_credit: plain("ALBUMARTISTS_CREDIT"),
  genres: names("TCON", "©gen", "GENRE", "WM/Genre", "Genre"),
  composers: names("TCOM", "©wrt", "COMPOSER", "WM/Composer", "Composer"),
  composer_sort: names("TSOC|~COMPOSERSORT", "soco", "COMPOSERSORT", "WM/Composersortorder"),
  lyricists: names("TEXT", "~LYRICIST", "LYRICIST", "WM/Writer"),
  arrangers: names("TIPL:arranger", "~Arranger", "ARRANGER", "beets/Arranger"),
  remixers: names("TPE4", "~REMIXER", "REMIXER", "WM/ModifiedBy", "MixArtist|REMIXER"),
  grouping: names("TIT1|GRP1", "©grp", "GROUPING", "WM/ContentGroupDescription"),
  work: names("~WORK", "©wrk", "WORK", "WM/Work"),
  track: names("TRCK", "trkn", "TRACK|*TRACKNUMBER", "WM/TrackNumber", "Track|TRACKNUMBER"),
  tracktotal: { vorbis: ["TRACKTOTAL", "TRACKC", "TOTALTRACKS"], ape: ["TRACKTOTAL", "TRACKC", "TOTALTRACKS"], asf: ["TotalTracks"] },
  disc: names("TPOS", "disk", "DISC|*DISCNUMBER", "WM/PartOfSet", "Disc|DISCNUMBER"),
  disctotal: { vorbis: ["DISCTOTAL", "DISCC", "TOTALDISCS"], ape: ["DISCTOTAL", "DISCC", "TOTALDISCS"], asf: ["TotalDiscs"] },
  disctitle: names("TSST", "~DISCSUBTITLE", "DISCSUBTITLE", "WM/SetSubTitle"),
  date: names("TDRC", "©day", "DATE|YEAR", "WM/Year", "*DATE|*Year"),
  original_date: names("TDOR", "~ORIGINAL YEAR|~ORIGINALDATE", "ORIGINALDATE|ORIGINALYEAR", "WM/OriginalReleaseYear|WM/OriginalReleaseTime"),
  lyrics: names("USLT:", "©lyr", "LYRICS|UNSYNCEDLYRICS", "WM/Lyrics"),
  comments: names("COMM:", "©cmt", "DESCRIPTION|*COMMENT", "WM/Comments|*Description", "DESCRIPTION|*Comment"),
  bpm: names("TBPM", "tmpo", "BPM", "WM/BeatsPerMinute"),
  initial_key: names("TKEY", "~initialkey", "INITIALKEY|KEY", "INITIALKEY|WM/InitialKey"),
  comp: names("TCMP", "cpil", "COMPILATION", "WM/IsCompilation"),
  label: names("TPUB", "~LABEL|~publisher", "LABEL|PUBLISHER", "WM/Publisher"),
  catalognum: names("~CATALOGNUMBER|~CATALOGID|~DISCOGS_CATALOG", "~CATALOGNUMBER|~CATALOGID|~DISCOGS_CATALOG", "CATALOGNUMBER|CATALOGID|DISCOGS_CATALOG", "WM/CatalogNo|CATALOGID|DISCOGS_CATALOG"),
  barcode: freeForm("BARCODE", "BARCODE|UPC|EAN/UPN|EAN|UPN", "WM/Barcode"),
  asin: freeForm("ASIN", "ASIN", "MusicBrainz/ASIN|ASIN"),
  isrc: names("TSRC", "~ISRC", "ISRC", "WM/ISRC"),
  media: names("TMED", "~MEDIA", "MEDIA", "WM/Media"),
  language: names("TLAN", "~LANGUAGE", "LANGUAGE", "WM/Language"),
  script: names("~Script", "~SCRIPT", "SCRIPT", "WM/Script"),
  encoder: names("TENC", "©too", "ENCODEDBY|ENCODER", "WM/EncodedBy"),
  country: musicBrainz("Album Release Country", "RELEASECOUNTRY"),
  albumstatus: musicBrainz("Album Status", "RELEASESTATUS|MUSICBRAINZ_ALBUMSTATUS"),
  albumtypes: musicBrainz("Album Type", "RELEASETYPE|MUSICBRAINZ_ALBUMTYPE"),
  albumdisambig: musicBrainz("Album Comment", "MUSICBRAINZ_ALBUMCOMMENT"),
  mb_trackid: names("UFID:http://musicbrainz.org", "~MusicBrainz Track Id", "MUSICBRAINZ_TRACKID", "MusicBrainz/Track Id"),
  mb_releasetrackid: musicBrainz("Release Track Id", "MUSICBRAINZ_RELEASETRACKID"),
  mb_albumid: musicBrainz("Album Id", "MUSICBRAINZ_ALBUMID"),
  mb_artistids: musicBrainz("Artist Id", "MUSICBRAINZ_ARTISTID"),
  mb_albumartistids: musicBrainz("Album Artist Id", "MUSICBRAINZ_ALBUMARTISTID"),
  mb_releasegroupid: musicBrainz("Release Group Id", "MUSICBRAINZ_RELEASEGROUPID"),
  mb_workid: musicBrainz("Work Id", "MUSICBRAINZ_WORKID"),
  acoustid_id: freeForm("Acoustid Id", "ACOUSTID_ID", "Acoustid/Id"),
  acoustid_fingerprint: freeForm("Acoustid Fingerprint", "ACOUSTID_FINGERPRINT", "Acoustid/Fingerprint"),
  rg_track_gain: replayGain("REPLAYGAIN_TRACK_GAIN"),
  rg_track_peak: replayGain("REPLAYGAIN_TRACK_PEAK"),
  rg_album_gain: replayGain("REPLAYGAIN_ALBUM_GAIN"),
  rg_album_peak: replayGain("REPLAYGAIN_ALBUM_PEAK"),
  r128_track_gain: plain("R128_TRACK_GAIN"),
  r128_album_gain: plain("R128_ALBUM_GAIN"),
};
