import { Sandbox, withAlbum } from "../support/sandbox.js";

test("a change to an album's list keeps what each track has of its own", () => {
  const box = withAlbum();
  box.beet("modify", "-ya", "genres=Folk; Drone");
  box.beet("modify", "-y", "Ebb", "genres=Polka; Drone", "composers=One");
  box.beet(
    "modify",
    "-ya",
    "genres+=Live",
    "genres-=Drone",
    "composers+=Two",
    "title=$title (live)",
  );
  expect(box.beet("ls", "-f", "$title|$genres|$composers")).toEqual([
    "Ebb (live)|Polka; Live|One; Two",
    "Flow (live)|Folk; Live|Two",
    "Slack (live)|Folk; Live|Two",
  ]);
  expect(box.beet("ls", "-af", "$genres")).toEqual(["Folk; Live"]);
});

test("the preview of an album's change shows a track's own value that would go, and its art", () => {
  const box = withAlbum();
  box.beet("modify", "-y", "Ebb", "year=1971");
  const shown = box.beet("modify", "-pa", "year=2001", "artpath=/covers/low.jpg").join("\n");
  expect(shown).toMatch(/artpath: .*\/covers\/low.jpg/);
  expect(shown).toContain("Ebb: year: 1971 -> 2001");
  expect(shown).not.toContain("Flow: year");
});

test.each(["year=-5", "year=19994", "month=13", "original_day=32"])("%s is refused", (word) => {
  expect(withAlbum().refused("modify", "-y", word)).toContain("expected 0 to");
});

test("a field that an import sets in capitals can be found", () => {
  const box = new Sandbox("import: {set_fields: {Place: attic}}");
  box.album("inbox/Low Water", ["Ebb"]);
  box.beet("import", "-A", "--set", "Mood=calm", "inbox");
  expect(box.beet("ls", "mood:calm", "Place:attic")).toHaveLength(1);
});

test("one line in another encoding leaves the rest of a config as it is", () => {
  const box = withAlbum();
  const lines = [
    Buffer.from("directory: music\nformat_item: Björk\n"),
    Buffer.from("# café\n", "latin1"),
  ];
  box.write("config.yaml", Buffer.concat(lines));
  expect(box.beet("ls", "ebb")).toEqual(["Björk"]);
});
