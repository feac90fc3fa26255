// What a stranger may play. Each run has a network of its own with nothing but loopback, on which
// an address that counts as public is served.
import { execFileSync } from "node:child_process";
import { fixture } from "../support/audio.js";
import { needs } from "../support/needs.js";
import { SILENT } from "../support/player.js";
import { PROGRAM } from "../support/sandbox.js";
import { borrower, calling } from "../support/ytdlp.js";

const ALONE = 'ip link set lo up && ip route add local 1.2.3.4 dev lo && exec "$@"';

async function play({ service, paths }) {
  const [fs, http, { Writable }] = ["fs", "http", "stream"].map(process.getBuiltinModule);
  const heard = { cookies: [], hidden: [] };
  const site = http.createServer(({ url, headers }, reply) => {
    if (headers.cookie) heard.cookies.push(headers.cookie);
    if (url === "/a.mp3")
      return reply.writeHead(200, { "content-type": "audio/mpeg" }).end(fs.readFileSync("a.mp3"));
    if (url === "/away") return reply.writeHead(302, { location: "http://127.0.0.1:81/" }).end();
    const source = url === "/page" ? "/a.mp3" : "http://127.0.0.1:81/a.mp3";
    reply.writeHead(200, { "content-type": "text/html" });
    reply.end(`<title>Ebb</title><audio src="${source}"></audio>`);
  });
  const hidden = http.createServer(({ url }, reply) => reply.end(String(heard.hidden.push(url))));
  site.listen(80, "1.2.3.4").unref();
  hidden.listen(81, "127.0.0.1").unref();

  for (const path of paths) {
    heard[path] = await new Promise((end) => {
      const write = (sound, _, next) => next(void (sound.some(Boolean) && end("sound")));
      const engine = service.engine({
        output: () => new Writable({ write }),
        onTrack: (_, problem) => problem && end("refused"),
      });
      engine
        .then(async (it) =>
          it.enqueue(await it.resolve([`http://1.2.3.4${path}`], { isStranger: true })),
        )
        .catch(() => end("refused"));
    });
  }
  return heard;
}

needs(
  "network",
  "iproute2",
  "ffmpeg",
  "yt-dlp",
)("a public file or page is played without the owner's login, and none that leads inside", () => {
  const box = borrower(`${SILENT}ytdlp:\n  cookies: cookies.txt\n`);
  box.write("a.mp3", fixture("tone.mp3"));
  box.write("cookies.txt", "1.2.3.4\tFALSE\t/\tFALSE\t4000000000\tlogin\towner\n");
  const paths = ["/a.mp3", "/page", "/away", "/inside"];
  const command = [process.execPath, PROGRAM, ...calling("player", play, { paths })];
  const options = { cwd: box.root, env: box.env, timeout: 120_000 };
  const said = execFileSync("unshare", ["-rn", "sh", "-c", ALONE, "sh", ...command], options);
  expect(JSON.parse(said)).toEqual({
    "/a.mp3": "sound",
    "/page": "sound",
    "/away": "refused",
    "/inside": "refused",
    cookies: [],
    hidden: [],
  });
});
