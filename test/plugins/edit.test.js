import { readItem } from "../../src/tags/read.ts";
import { withAlbum } from "../support/sandbox.js";

/** Runs `beet edit` with an editor that applies one sed script each time it is opened. */
function edit(box, args, scripts, input) {
  scripts.forEach((script, at) => box.write(`scripts/${at}`, script));
  const editor = box.write(
    "my editor",
    `#!/bin/sh\ncp "$1" seen\nnext=scripts/$(ls scripts | head -1)\nsed -i -f $next "$1" && rm $next`,
    0o755,
  );
  return box.run(["edit", ...args], { input, env: { EDITOR: editor } });
}

test("edits are shown, applied, written, and can be undone", async () => {
  const box = withAlbum("plugins: edit");
  box.beet("modify", "-y", "mood=calm");
  const before = box.state();
  const { stdout } = edit(
    box,
    ["-f", "mood", "-f", "genres", "Ebb"],
    ["s/Ebb/007/; /^mood/d; s/^genres.*/genres: [no, Pop]/"],
    "a\n",
  );
  expect(box.read("seen").toString()).toBe(
    "id: 1\ntrack: 1\ntitle: Ebb\nartist: Quiet Engine\nalbum: Low Water\nmood: calm\ngenres: []\n",
  );
  expect(stdout).toContain("title: Ebb -> 007");
  expect(await readItem(box.path("music/Quiet Engine/Low Water/01 007.mp3"))).toMatchObject({
    title: "007",
    genres: ["no", "Pop"],
  });
  expect(box.beet("ls", "-f", "$mood")).toEqual(["$mood", "calm", "calm"]);
  box.beet("undo", "-y");
  expect(box.state()).toEqual(before);
});

test("a mistake is named, and the text is kept for another try", () => {
  const box = withAlbum("plugins: edit");
  const { stderr } = edit(
    box,
    ["-a", "-f", "year"],
    ["s/Low/High/; s/1994/soon/", "s/soon/2001/", "s/Water/Tide/"],
    "y\ne\na\n",
  );
  expect(stderr).toContain('line 1: year cannot be "soon"');
  expect(box.beet("ls", "-f", "$album $year", "Ebb")).toEqual(["High Tide 2001"]);
});

test.each([
  ["left as it is", ["--all"], "", "", "no changes to make"],
  ["cancelled", [], "s/Ebb/X/", "c\n", "What now?"],
  ["only pretended", ["--pretend"], "s/Ebb/X/", "", ""],
  ["given another id", [], "s/id: 1/id: 9/", "n\n", "must keep the id"],
  ["given a new path", ["--all"], "s/^path.*/path: x/", "n\n", "path cannot be edited"],
  ["made into bad YAML", [], "s/Ebb/a: b/", "n\n", "line 3: invalid YAML"],
])("text that is %s changes nothing", (_, args, script, input, message) => {
  const box = withAlbum("plugins: edit");
  const before = box.state();
  expect(edit(box, args, [script], input).stderr).toContain(message);
  expect(box.state()).toEqual(before);
});
