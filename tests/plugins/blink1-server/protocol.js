import blink1Server from "../../../plugins/blink1-server/mod.ts";
import { createHandler } from "../../../plugins/blink1-server/server.ts";
import { client, testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

/** Runs `test` against the protocol in memory, on the fake clock. */
export function protocolTest(name, test) {
  Deno.test(name, async () => {
    using clock = fakeClock();
    let handler;
    const start = (ctx) => void (handler = createHandler(ctx));
    await using service = await testService({ plugins: [{ ...blink1Server, start }] });
    await service.enable("blink1-server");
    const call = (host) => client((request) => handler(request), `http://${host}`);
    await test({
      ...service,
      clock,
      call,
      get: (path, headers) => call("localhost:8934")("GET", `/blink1/${path}`, undefined, headers),
      shown: () => [service.light("virtual/rgb").color, service.light("virtual/scroll").on],
    });
  });
}
