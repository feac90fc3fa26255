# chard's defaults. Put what you want to change in your own config.yaml (`beet config -e`).
# docs/configuration.md explains each option.

library: library.db
directory: ~/Music
statefile: state.pickle
include: []

plugins: [musicbrainz]
pluginpath: []
disabled_plugins: []
raise_on_error: no
plugin_timeout: 30

# Which files are music

ignore: [".*", "*~", "System Volume Information", "lost+found"]
ignore_hidden: yes
clutter: ["Thumbs.DB", ".DS_Store"]

import:
  write: yes
  copy: yes
  move: no
  link: no
  hardlink: no
  reflink: no
  delete: no
  autotag: yes
  singletons: no
  flat: no
  group_albums: no
  pretend: no
  resume: ask
  incremental: no
  incremental_skip_later: no
  log:
  set_fields: {}
  duplicate_action: ask
  duplicate_verbose_prompt: no
  duplicate_keys:
    album: albumartist album
    item: artist title
  quiet: no
  quiet_fallback: skip
  timid: no
  bell: no
  from_scratch: no
  default_action: apply
  none_rec_action: ask
  detail: no
  search_ids: []
  languages: []
  ignored_alias_types: []
  singleton_album_disambig: yes

# Where files go

paths:
  default: $albumartist/$album%aunique{}/$track $title
  singleton: Non-Album/$artist/$title
  comp: Compilations/$album%aunique{}/$track $title

replace:
  '[<>:"?*|]': _
  '[\\/]': _
  '^\.': _
  '\.$': _
  '[\x00-\x1f]': _
  '^-': _
  '\s+$': ''
  '^\s+': ''
path_sep_replace: _
drive_sep_replace: _
asciify_paths: no
max_filename_length: 0
art_filename: cover

aunique:
  keys: albumartist album
  disambiguators: albumtype year label catalognum albumdisambig releasegroupdisambig
  bracket: '[]'
sunique:
  keys: artist title
  disambiguators: year trackdisambig
  bracket: '[]'
tunique:
  keys: title
  disambiguators: disc track artist
  bracket: '[]'

# Tags

id3v23: no
va_name: Various Artists
per_disc_numbering: no
original_date: no
artist_credit: no
overwrite_null:
  album: []
  track: []

# Safety

timeout: 5.0
lock_timeout: 60
history:
  keep_days: 365
trash:
  keep_days: 30
  max_size: 10 GB

# Output

format_item: $artist - $album - $title
format_album: $albumartist - $album
time_format: '%Y-%m-%d %H:%M:%S'
format_raw_length: no
sort_item: artist+ album+ disc+ track+
sort_album: albumartist+ album+
sort_case_insensitive: yes
verbose: 0
threaded: yes
terminal_encoding:
editor:

ui:
  color: yes
  terminal_width: 80
  length_diff_thresh: 10.0
  colors:
    text_success: [bold, green]
    text_warning: [bold, yellow]
    text_error: [bold, red]
    text_highlight: [bold, red]
    text_highlight_minor: [white]
    text_faint: [faint]
    text_diff_added: [bold, green]
    text_diff_removed: [bold, red]
    changed: [yellow]
    action: [bold, cyan]
    action_default: [bold, cyan]
    action_description: [white]
    import_path: [bold, blue]
    import_path_items: [bold, blue]
  import:
    layout: column
    indentation:
      match_header: 2
      match_details: 2
      match_tracklist: 5

# Matching

match:
  strong_rec_thresh: 0.04
  medium_rec_thresh: 0.25
  rec_gap_thresh: 0.25
  ask_between_editions: yes
  max_rec:
    missing_tracks: medium
    unmatched_tracks: medium
  distance_weights:
    data_source: 2.0
    artist: 3.0
    album: 3.0
    media: 1.0
    mediums: 1.0
    year: 1.0
    country: 0.5
    label: 0.5
    catalognum: 0.5
    albumdisambig: 0.5
    album_id: 5.0
    tracks: 2.0
    missing_tracks: 0.9
    unmatched_tracks: 0.6
    track_title: 3.0
    track_artist: 2.0
    track_index: 1.0
    track_length: 2.0
    track_id: 5.0
    medium: 1.0
  preferred:
    countries: []
    media: []
    original_year: no
  ignored: []
  required: []
  ignored_media: []
  ignore_data_tracks: yes
  ignore_video_tracks: yes
  track_length_grace: 10
  track_length_max: 30
  album_disambig_fields: data_source media year country label catalognum albumdisambig
  singleton_disambig_fields: data_source index track_alt album
