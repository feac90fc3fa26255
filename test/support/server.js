import http from "node:http";

const open = [];
afterEach(() => open.splice(0).forEach((server) => server.close().closeAllConnections()));

/**
 * A stand-in for a web service, on loopback. `answer({ url, method, headers, body })` gives
 * `{ status, headers, body }`, where a body that is no string is sent as JSON. Commands that talk to
 * it have to be run with `box.talk`, since `box.run` would keep this process from answering.
 */
export async function serve(answer) {
  const requests = [];
  const server = http.createServer(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray()).toString();
    const request = {
      url: new URL(incoming.url, "http://127.0.0.1"),
      method: incoming.method,
      headers: incoming.headers,
      body,
      time: Date.now(),
    };
    requests.push(request);
    const reply = (await answer(request)) ?? { status: 404, body: { error: "Not Found" } };
    const isText = typeof reply.body === "string" || Buffer.isBuffer(reply.body);
    response.writeHead(reply.status ?? 200, {
      "content-type": isText ? "text/html" : "application/json",
      ...reply.headers,
    });
    response.end(isText ? reply.body : JSON.stringify(reply.body));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  open.push(server);
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}`, requests };
}
