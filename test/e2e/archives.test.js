import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { crc32 } from "node:zlib";
import { findProgram } from "../../src/system/programs.ts";
import { python } from "../support/readers.js";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";

const EXPECTED = ["Quiet Engine/Été/01 Ebb.mp3", "Quiet Engine/Été/02 Flow.mp3"];

function source() {
  const box = new Sandbox();
  box.album("Été", ["Ebb", "Flow"]);
  box.env.TMPDIR = box.path("tmp/deep");
  fs.mkdirSync(box.env.TMPDIR, { recursive: true });
  return box;
}

needs("libarchive-tools").each(["zip", "tar", "tar.gz", "tar.bz2", "tar.xz", "7z"])(
  "a .%s is imported, and kept",
  (extension) => {
    const box = source();
    execFileSync("bsdtar", ["-acf", `a.${extension}`, "Été"], { cwd: box.root, env: box.env });
    box.beet("import", "-Am", `a.${extension}`);
    expect([box.tree(), box.exists(`a.${extension}`), box.tree("tmp")]).toEqual([
      EXPECTED,
      true,
      ["deep/"],
    ]);
  },
);

/** No free program writes RAR, but an archive without compression is simple. */
function rar(files) {
  const words = (width, ...values) =>
    Buffer.concat(values.map((it) => Buffer.from(Uint32Array.of(it).buffer, 0, width)));
  const block = (type, flags, body) => {
    const header = Buffer.concat([Buffer.of(type), words(2, flags, body.length + 7), body]);
    return Buffer.concat([words(2, crc32(header)), header]);
  };
  const entries = Object.entries(files).flatMap(([name, data]) => {
    const fields = [
      words(4, data.length, data.length),
      Buffer.of(3),
      words(4, crc32(data), 0x21),
      Buffer.of(20, 0x30),
      words(2, name.length),
      words(4, 0o100644),
    ];
    return [block(0x74, 0x8000, Buffer.concat([...fields, Buffer.from(name)])), data];
  });
  return Buffer.concat([
    Buffer.from("Rar!\x1a\x07\0"),
    block(0x73, 0, Buffer.alloc(6)),
    ...entries,
    block(0x7b, 0x4000, Buffer.alloc(0)),
  ]);
}

needs("libarchive-tools")("a .rar is imported", () => {
  const box = source();
  box.write("a.rar", rar({ "1.mp3": box.read("Été/1.mp3"), "2.mp3": box.read("Été/2.mp3") }));
  box.beet("import", "-A", "a.rar");
  expect(box.tree()).toEqual(EXPECTED);
});

needs("p7zip-full")("without bsdtar 7-Zip is used, and without either the user is told", () => {
  const box = source();
  execFileSync("7z", ["a", "a.7z", "Été"], { cwd: box.root, env: box.env });
  const env = { PATH: box.path("bin") };
  expect(box.run(["import", "-A", "a.7z"], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("install bsdtar"),
  });
  box.write("bin/7z", `#!/bin/sh\nexec ${findProgram("7z")} "$@"`, 0o755);
  box.run(["import", "-A", "a.7z"], { env });
  expect(box.tree()).toEqual(EXPECTED);
});

needs("python3-mediafile").each(["zip", "tar"])(
  "no entry of a .%s gets out of its folder",
  (extension) => {
    const box = source();
    const script = `
import io, sys, tarfile, zipfile
root, kind = sys.argv[1:]
data = open(root + "/Été/1.mp3", "rb").read()
names = ["../../out.mp3", root + "/absolute.mp3", "..\\\\back.mp3", "link/through.mp3"]
if kind == "zip":
    with zipfile.ZipFile(root + "/a.zip", "w") as archive:
        link = zipfile.ZipInfo("link"); link.external_attr = 0o120777 << 16
        archive.writestr(link, root)
        for name in names: archive.writestr(zipfile.ZipInfo(name), data)
else:
    with tarfile.open(root + "/a.tar", "w") as archive:
        link = tarfile.TarInfo("link"); link.type = tarfile.SYMTYPE; link.linkname = root
        archive.addfile(link)
        for name in names:
            entry = tarfile.TarInfo(name); entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))`;
    python(script, box.root, extension);
    box.beet("import", "-A", "--flat", `a.${extension}`);
    expect(box.tree()).toHaveLength(4);
    expect(
      box.tree(".").filter((name) => name.endsWith(".mp3") && !name.startsWith("music/")),
    ).toEqual(["Été/1.mp3", "Été/2.mp3"]);
  },
);

needs("python3-mediafile")(
  "an archive that is damaged, or would grow too large, is refused",
  () => {
    const box = source();
    python(
      "import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1] + '/a.zip', 'w') as z: z.write(sys.argv[1] + '/Été/1.mp3', '1.mp3')",
      box.root,
    );
    const bytes = box.read("a.zip");
    bytes[500] ^= 1;
    expect(box.refused("import", "-A", box.write("flipped.zip", bytes))).toContain(
      "1.mp3 in it is damaged",
    );
    expect(box.refused("import", "-A", box.write("cut.zip", bytes.subarray(0, 600)))).toContain(
      "cannot unpack ~/cut.zip",
    );
    python(
      "import gzip, sys, tarfile\ne = tarfile.TarInfo('a.mp3'); e.size = 2 ** 32\nopen(sys.argv[1], 'wb').write(gzip.compress(e.tobuf() + bytes(9999)))",
      box.path("bomb.tgz"),
    );
    expect(box.refused("import", "-A", "bomb.tgz")).toContain(
      "past the limit of 20 times its size",
    );
    expect([box.tree(), box.tree("tmp")]).toEqual([[], ["deep/"]]);
  },
);
