// The public API: all that a plugin or a script may import. What is exported here is kept.
export type { Draft } from "./changes/draft.ts";
export type { Layout } from "./changes/layout.ts";
export type { NewContent } from "./changes/measure.ts";
export type { Veto } from "./changes/events.ts";
export type { Change, Edit, Failure, Outcome, Step, Transfer } from "./changes/plan.ts";
export type { PathFormat, Schema, Setting } from "./config/schema.ts";
export { errorCode, isUserError, reason, UserError } from "./errors.ts";
export {
  type Album,
  BLANK_ALBUM,
  BLANK_ITEM,
  describe,
  type Item,
  type Model,
  type Values,
  withValues,
} from "./fields/model.ts";
export { fieldName } from "./fields/table.ts";
export type { Surroundings } from "./fields/catalog.ts";
export type { Value } from "./fields/types.ts";
export { scanAfterChanges } from "./host/after-changes.ts";
export type { Events, PluginEvents } from "./host/bus.ts";
export type { Command, Invocation, Option, Verb } from "./host/command.ts";
export { LIST_OPTIONS, type ListOptions } from "./host/listing.ts";
export type { Host, Plugin, Services, Tables, TypeName } from "./host/plugin.ts";
export { type OpenLibrary, openLibrary } from "./host/script.ts";
export type { Readers } from "./host/tools.ts";
export type { AlbumSearch, MetadataSource, PromptChoice, TrackSearch } from "./importer/source.ts";
export { nameKey, trackSimilarity } from "./match/fuzzy.ts";
export { bareVideoTitle } from "./match/video-title.ts";
export { isrcsIn, type TrackFacts, TrackIndex } from "./match/track-index.ts";
export { findColumns, type Headings, readCsv, spreadsheetText, writeCsv } from "./system/csv.ts";
export { readJson } from "./system/json.ts";
export { escapeMarkup } from "./system/markup.ts";
export { readXml, type XmlNode } from "./system/xml.ts";
export { didYouMean } from "./system/suggest.ts";
export { type HttpFault, httpFault } from "./system/http-fault.ts";
export { type AlbumInfo, knownValues, type TrackInfo } from "./match/info.ts";
export type { HttpClient, HttpRequest } from "./system/http.ts";
export type { ImportTask } from "./importer/task.ts";
export type { Group, Library, Sequence } from "./library/api.ts";
export { globMatcher, pythonRegex, pythonReplacement } from "./query/regex.ts";
export { joinWords, splitWords } from "./query/words.ts";
export {
  ignoresCase,
  isInside,
  isSameFile,
  listFolder,
  lstat,
  makeFolder,
  osPath,
  removeFile,
  stat,
} from "./system/files.ts";
export type { Image, ImageFormat, ImageLimits, Images } from "./system/images.ts";
export { asciify } from "./system/asciify.ts";
export { loadEach } from "./system/load-each.ts";
export { count, type Logger, oneOf } from "./system/log.ts";
export { Outage } from "./system/outage.ts";
export { chunks, limited } from "./system/parallel.ts";
export { resolvePath } from "./system/places.ts";
export { findProgram, type RunningProgram, withPlainNames } from "./system/programs.ts";
export { publish } from "./system/publish.ts";
export { safeName } from "./template/sanitize.ts";
export { inOtherScripts } from "./system/code-pages.ts";
export { decodeText } from "./system/text-file.ts";
export { TAGGED_FIELDS } from "./tags/fields.ts";
export { hasAudioExtension } from "./tags/extensions.ts";
export type { TagUpdate } from "./tags/write.ts";
export { frontCover, withFrontCover } from "./tags/cover.ts";
export type { Picture } from "./tags/model.ts";
export { clock, oneLine } from "./ui/text.ts";
export type { Ui } from "./ui/terminal.ts";
