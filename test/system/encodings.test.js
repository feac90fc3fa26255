// Text files in the encodings in which people have saved them.
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { inOtherScripts } from "../../src/system/code-pages.ts";
import { decodeText } from "../../src/system/text-file.ts";

const saved = (text, page) => execFileSync("iconv", ["-f", "UTF-8", "-t", page], { input: text });
const list = (titles) => titles.map((it) => `#EXTINF:200,${it}\nMusic\\${it}.mp3\n`).join("");

const RUSSIAN = ["Тихая вода", "Песня о далёком море", "Что такое осень", "Последний поезд"];

test.each([
  ["CP1251", RUSSIAN],
  ["KOI8-R", RUSSIAN],
  ["CP1253", ["Τα παιδιά της θάλασσας", "Όλα σε θυμίζουν", "Άνοιξη και βροχή"]],
  ["CP1255", ["שיר של יום חולין", "אני ואתה על הים", "לילה טוב"]],
  ["CP1256", ["اغنية البحر في الليل", "على باب المدينة", "من غير كلام"]],
  ["CP932", ["静かな海のうた", "さよなら夏の日", "風をあつめて"]],
  ["EUC-JP", ["静かな海のうた", "さよなら夏の日", "風をあつめて"]],
  ["GBK", ["我们的时代", "月亮代表我的心", "在那遥远的地方"]],
  ["BIG5", ["我們的時代", "月亮代表我的心", "在那遙遠的地方"]],
  ["EUC-KR", ["바다의 노래", "다시 만난 세계", "너의 의미"]],
  ["CP1252", ["Ágætis byrjun", "Þú og ég, það er þörf", "Hääyöaie", "“Été”…", "Größe ¡¿Éé ñ ç"]],
])("a list in %s reads as it does in UTF-8", (page, titles) => {
  expect(decodeText(saved(list(titles), page)).text).toBe(list(titles));
});

test("Western text is never taken for another script", () => {
  const words =
    `Café été Ágætis Þú það þörf Hääyöaie Größe süß João coração não España niño Ærø blåbær
    Œuvre cœur à où «Là» ¿Qué? ¡Sí! L’été “Über” – … 1½ ©1999 ÉTÉ ÅÄÖ the of 01 Live`.split(/\s+/);
  const bytes = saved(words.join("\n"), "CP1252").toString("latin1").split("\n");
  const title = fc.array(fc.nat(words.length - 1), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(fc.array(title, { minLength: 1, maxLength: 40, size: "max" }), (titles) => {
      const spelled = (from) => list(titles.map((it) => it.map((at) => from[at]).join(" ")));
      expect(decodeText(Buffer.from(spelled(bytes), "latin1")).text).toBe(spelled(words));
    }),
  );
});

test("a stray byte does not garble a line of UTF-8, nor a chance pair one of Windows-1252", () => {
  const mixed = Buffer.concat([
    Buffer.from("Café Señor"),
    Buffer.from("\x92s\n«CAFÉ» à", "latin1"),
  ]);
  expect(decodeText(mixed).text).toBe("Café Señor’s\n«CAFÉ» à");
});

test("a line in a code page does not garble the UTF-8 around it", () => {
  const mixed = Buffer.concat([Buffer.from(list(RUSSIAN)), saved(RUSSIAN.join(" "), "CP1251")]);
  expect(decodeText(mixed).text).toContain(list(RUSSIAN));
});

test("a short name is read in every code page that has its bytes, and in no other", () => {
  const readings = inOtherScripts(saved("Вода", "CP1251"));
  expect(readings).toContain("Вода");
  expect(inOtherScripts(Buffer.from([0xff])).join()).not.toContain("\ufffd");
});
