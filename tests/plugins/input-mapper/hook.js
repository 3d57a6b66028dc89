/** A webhook on loopback that records its `calls`. Use it with `await using`. */
export function hook(respond = () => new Response("ok")) {
  const calls = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { method, url, headers } = request;
    calls.push({ method, url, headers: new Headers(headers), body: await request.text() });
    return await respond(request);
  });
  const { port } = server.addr;
  const url = `http://127.0.0.1:${port}/secret`;
  return { port, url, calls, [Symbol.asyncDispose]: () => server.shutdown() };
}
