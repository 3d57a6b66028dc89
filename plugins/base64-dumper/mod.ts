import * as z from "zod";
import { definePlugin, defineRoute } from "../../core/mod.ts";
import { answerEvents } from "./answer_events.ts";
import type { ConversionRequest } from "./converter.ts";
import { dataBase64, dataDump } from "./events.ts";
import type { Exchange } from "./exchange.ts";
import { dumpFields, MAX_BODY_BYTES } from "./options.ts";

const decode = defineRoute({
  method: "POST",
  path: "decode",
  summary: "Decode base64, as people paste it, to bytes",
  query: z.strictObject({ lenient: dumpFields.lenient, marks: dumpFields.marks }),
  accepts: ["text/plain"],
  maxBytes: MAX_BODY_BYTES,
  produces: "application/octet-stream",
});

const dump = defineRoute({
  method: "POST",
  path: "dump",
  summary: "Hex-dump base64 or raw bytes",
  query: z.strictObject(dumpFields),
  accepts: ["text/plain", "application/octet-stream"],
  maxBytes: MAX_BODY_BYTES,
  produces: "text/plain",
});

export default definePlugin({
  id: "base64-dumper",
  title: "Base64 dumper",
  description: "Decodes base64 and shows any bytes as a hex dump.",
  group: "main",
  icon: "code",
  enabledByDefault: true,
  config: z.strictObject({}),
  events: [dataBase64, dataDump],
  routes: [decode, dump],

  start(ctx): void {
    const largeExchanges = new Set<Exchange>();
    async function convert(request: Request, conversion: ConversionRequest): Promise<Response> {
      // Loaded on first use, to keep start-up fast.
      const { Exchange } = await import("./exchange.ts");
      return await new Exchange(ctx, largeExchanges).respond(request, conversion);
    }
    ctx.serve(decode, ({ request, query }) => convert(request, { to: "bytes", options: query }));
    ctx.serve(dump, ({ request, query }) => convert(request, { to: "dump", options: query }));
    answerEvents(ctx);
  },
});
