import fs from "node:fs";
import { Sandbox, withAlbum } from "../support/sandbox.js";

const FOLDER = "music/Quiet Engine/Low Water";
const isSound = (box) =>
  box.sql("SELECT 1 FROM items").length > 0 &&
  box.beet("ls", "-p").every((file) => fs.existsSync(box.path(file.slice(2))));

test.each([
  ["a link to the music folder", (box) => fs.symlinkSync(box.path("music"), box.path("other"))],
  [
    "links to its files",
    (box) => {
      fs.mkdirSync(box.path("other"));
      for (const name of box.tree(FOLDER))
        fs.symlinkSync(box.path(FOLDER, name), box.path("other", name));
    },
  ],
])("music that is imported again through %s does not replace itself", (_, link) => {
  const box = withAlbum();
  const before = box.state().files;
  link(box);
  for (const how of ["copy: no", "link: yes", "move: yes"]) {
    box.configure(`import: {duplicate_action: remove, ${how}}`);
    box.beet("import", "-A", "other");
    expect([box.state().files, box.beet("ls", "-f", "$id")]).toEqual([before, ["1", "2", "3"]]);
  }
});

test("moving in a link together with its target leaves no dead link in the library", () => {
  const box = new Sandbox("import: {duplicate_action: keep}");
  const [file] = box.album("inbox/b", ["Ebb"]);
  fs.mkdirSync(box.path("inbox/a"));
  fs.symlinkSync(file, box.path("inbox/a/1.mp3"));
  box.beet("import", "-Am", "inbox");
  expect(isSound(box)).toBe(true);
});

test("a file that two tracks share is not moved from under one of them", () => {
  const box = withAlbum();
  box.sql("UPDATE items SET path = (SELECT path FROM items WHERE id = 1) WHERE id = 2");
  expect(box.run(["modify", "-y", "id:1", "title=Neap"]).stderr).toContain("more than one track");
  expect(isSound(box)).toBe(true);
});

test.each([
  ["is gone", () => undefined],
  ["is empty", (box) => fs.mkdirSync(box.path("disk"))],
])("update keeps the tracks behind a linked folder whose disk %s", (_, unmount) => {
  const box = withAlbum();
  box.album("more/Other", ["One"], { artist: "Else" });
  box.beet("import", "-A", "more");
  fs.renameSync(box.path("music/Quiet Engine"), box.path("away"));
  fs.symlinkSync(box.path("disk"), box.path("music/Quiet Engine"));
  unmount(box);
  expect(box.run(["update"]).stderr).toContain("is a disk not mounted?");
  expect(box.beet("ls")).toHaveLength(4);
});
