import { didYouMean, type PluginContext, Problem, quote } from "../../../core/mod.ts";
import type { MappedActions } from "../actions/mapped_actions.ts";
import type { Config } from "../config.ts";
import type { Capture } from "../input/capture.ts";
import type { Parts } from "../parts.ts";
import { routes } from "./routes.ts";
import { serveFiles } from "./serve_files.ts";
import { serveTests } from "./serve_tests.ts";

/** Serves all of the mapper's routes. */
export function serveRoutes(ctx: PluginContext<Config>, parts: Parts): void {
  const { actions, capture, diagnosis, grabs, layers, runner } = parts;
  ctx.serve(routes.poll, ({ params }) => ({ amount: pollOrThrow(actions, params.name) }));
  ctx.serve(routes.pollMany, ({ body }) => {
    // A second poll of the same name would replace its amount with 0.
    const names = [...new Set(body.actions)];
    return { amounts: Object.fromEntries(names.map((name) => [name, actions.poll(name) ?? 0])) };
  });
  ctx.serve(routes.status, async () => ({
    layers: layers.active,
    results: actions.results,
    warnings: await diagnosis.findWarnings(),
    escaped: grabs.escaped,
    apps: ctx.desktop.recentApps(),
    desktopLayout: ctx.desktop.state().layout,
  }));
  ctx.serve(routes.capture, ({ body }) => respondWithCapture(capture, body.timeoutMs));
  ctx.serve(routes.regrab, () => grabs.regrab());
  serveFiles(ctx);
  serveTests(ctx, runner);
}

function pollOrThrow(actions: MappedActions, name: string): number {
  const amount = actions.poll(name);
  if (amount !== undefined) return amount;
  throw new Problem(404, {
    code: "action-not-mapped",
    cause: `The input mapper has no action ${quote(name)}.`,
    fix: didYouMean(name, actions.names).trim() || "Bind an input to it, or declare it.",
  });
}

/**
 * Starts a capture, and ends it if the client disconnects. The body is a stream, because a stream
 * is cancelled on a disconnect. Reading `request.signal` instead makes Deno print a warning.
 */
function respondWithCapture(capture: Capture, timeoutMs: number): Response {
  const disconnect = new AbortController();
  const captured = capture.waitForInput(timeoutMs, disconnect.signal);
  const body = new ReadableStream({
    async start(stream): Promise<void> {
      stream.enqueue(new TextEncoder().encode(JSON.stringify(await captured)));
      stream.close();
    },
    cancel: () => disconnect.abort(),
  });
  return new Response(body, { headers: { "content-type": "application/json" } });
}
