// Readers that are not chard's own.
import { execFileSync } from "node:child_process";

export function python(script, ...args) {
  const output = execFileSync("/usr/bin/python3", ["-c", script, ...args], {
    maxBuffer: 2 ** 28,
  }).toString();
  return output ? JSON.parse(output) : undefined;
}

const READER = `
import hashlib, json, sys, mediafile
def read(path):
    file = mediafile.MediaFile(path)
    digest = lambda data: hashlib.sha1(data).hexdigest()
    fields = {name: getattr(file, name) for name in mediafile.MediaFile.fields() if name not in ("art", "images")}
    fields["images"] = [digest(image.data) for image in file.images or []]
    raw = {}
    tags = file.mgfile.tags or {}
    for key in tags.keys():
        raw[key] = digest(repr(getattr(tags[key], "text", tags[key])).encode())
    return {"fields": fields, "raw": raw}
print(json.dumps([read(path) for path in sys.argv[1:]], default=str))
`;

/** What Python's mediafile and mutagen find in files: their fields, and a digest of each raw tag. */
export const readIndependently = (...files) => python(READER, ...files);

/** ffmpeg's checksum of the decoded audio. */
export function audioChecksum(file) {
  return execFileSync("ffmpeg", [
    "-v",
    "fatal",
    "-i",
    file,
    "-map",
    "0:a",
    "-f",
    "md5",
    "-",
  ]).toString();
}
