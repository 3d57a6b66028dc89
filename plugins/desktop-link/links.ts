import { type PluginContext, Problem } from "../../core/mod.ts";
import { changed, type Report } from "./api.ts";
import { Link } from "./link.ts";

/** How many desktops may be connected at once. */
export const MAX_LINKS = 16;
/** How often a link hears from us. One that hears nothing for twice as long connects anew. */
export const KEEP_ALIVE_MS = 25_000;

/** The desktops that we can reach. The one that reported last is the one that the user is at. */
export class Links {
  #ctx: PluginContext;
  #port: ReturnType<PluginContext["desktop"]["offer"]>;
  /** The latest to report first. */
  #links: Link[] = [];
  #inside: Report | undefined;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
    this.#port = ctx.desktop.offer((program, signal) => this.#links[0].run(program, signal));
    ctx.onStop(() => this.#links.splice(0).forEach((link) => link[Symbol.dispose]()));
  }

  /** Connects a desktop until it leaves, or its token is `revoked`. */
  open(report: Report, revoked?: AbortSignal): Response {
    if (this.#links.length >= MAX_LINKS) {
      throw new Problem(429, `${MAX_LINKS} desktops are connected, which is the limit. End one.`);
    }
    const held = new DisposableStack();
    const close = (): void => held.dispose();
    const link = held.use(new Link(report, close));
    held.use(this.#ctx.every(KEEP_ALIVE_MS, () => link.send({})));
    revoked?.addEventListener("abort", close);
    held.defer(() => {
      revoked?.removeEventListener("abort", close);
      this.#publish(this.#links.filter((other) => other !== link));
    });
    // A login with no desktop, such as one over SSH, must not take the place of one with.
    this.#publish(report.focusError ? [...this.#links, link] : [link, ...this.#links]);
    const headers = { "content-type": "application/x-ndjson", "x-accel-buffering": "no" };
    return new Response(link.stream, { headers });
  }

  get(id: string): Link {
    const link = this.#links.find((link) => link.id === id);
    if (link) return link;
    throw new Problem(404, "That link has ended. POST links for a new one.");
  }

  report(id: string, report: Report): void {
    const link = this.get(id);
    const others = this.#links.filter((other) => other !== link);
    link.report = report;
    this.#publish(report.focusError ? [...others, link] : [link, ...others]);
  }

  /** Takes the state of the desktop in which the service itself runs. */
  reportInside(report: Report): void {
    this.#inside = report;
    this.#publish(this.#links);
  }

  #publish(links: Link[]): void {
    if (this.#ctx.signal.aborted) return;
    const before = JSON.stringify(this.#ctx.desktop.state());
    this.#links = links;
    this.#port.update(
      links.length > 0
        ? { reach: "helper", ...links[0].report }
        : this.#inside && { reach: "inside", ...this.#inside },
    );
    const state = this.#ctx.desktop.state();
    if (JSON.stringify(state) !== before) this.#ctx.emit(changed, state);
  }
}
