// The system programs that tests use, by the Debian package that has each.
import { spawnSync } from "node:child_process";
import fs from "node:fs";

const onPath = (program) =>
  (process.env.PATH ?? "").split(":").some((folder) => fs.existsSync(`${folder}/${program}`));

export const PACKAGES = {
  beets: () =>
    fs.existsSync("/usr/bin/beet") && fs.existsSync("/usr/lib/python3/dist-packages/confuse"),
  "python3-mediafile": () =>
    fs.existsSync("/usr/lib/python3/dist-packages/mediafile.py") ||
    fs.existsSync("/usr/lib/python3/dist-packages/mediafile"),
  ffmpeg: () => onPath("ffmpeg"),
  "libarchive-tools": () => onPath("bsdtar"),
  "p7zip-full": () => onPath("7z"),
  tmux: () => onPath("tmux"),
  "libchromaprint-tools": () => onPath("fpcalc"),
  "exfat-fuse": () => onPath("mount.exfat-fuse"),
  exfatprogs: () => onPath("mkfs.exfat"),
  flac: () => onPath("flac"),
  mp3val: () => onPath("mp3val"),
  "oggz-tools": () => onPath("oggz-validate"),
  mpd: () => onPath("mpd"),
  zsh: () => onPath("zsh"),
  fish: () => onPath("fish"),
  mandoc: () => onPath("mandoc"),
  openssl: () => onPath("openssl"),
  chromium: () => onPath("chromium"),
  "python3-flask": () => fs.existsSync("/usr/lib/python3/dist-packages/flask"),
  gpsbabel: () => onPath("gpsbabel"),
  "yt-dlp": () => onPath("yt-dlp"),
  "transmission-daemon": () => onPath("transmission-daemon"),
  apprise: () => onPath("apprise"),
  "xz-utils": () => onPath("xz"),
  "dovecot-imapd": () => fs.existsSync("/usr/lib/dovecot/imap"),
  fuse3: () => onPath("fusermount3"),
  "util-linux": () => onPath("prlimit"),
  iproute2: () => onPath("ip"),
  wrk: () => onPath("wrk"),
  time: () => fs.existsSync("/usr/bin/time"),
};

/** Installs what is missing, when run as root. Gives the packages that are still missing. */
export function provide(packages = Object.keys(PACKAGES)) {
  const missing = () => packages.filter((name) => !PACKAGES[name]());
  if (missing().length > 0 && process.getuid?.() === 0 && onPath("apt-get")) {
    const options = {
      stdio: ["ignore", 2, 2],
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
    };
    spawnSync("apt-get", ["update", "-qq"], options);
    spawnSync(
      "apt-get",
      [
        "install",
        "-qq",
        "-y",
        "--no-install-recommends",
        "-oDpkg::Options::=--force-unsafe-io",
        ...missing(),
      ],
      options,
    );
  }
  return missing();
}
