import { type PluginContext, Problem } from "../../core/mod.ts";
import { desktopChanged, type DesktopReport } from "./api.ts";
import { Link } from "./link.ts";

/** How many desktop helpers may be connected at once. */
export const MAX_LINKS = 16;
/** How often the service sends an empty message, so that a helper can detect a dead connection. */
export const KEEP_ALIVE_MS = 25_000;

/**
 * Tracks the connections ("links") of the desktop helpers, and tells the core which desktop is
 * active. The user is assumed to be at the desktop that reported most recently. If no helper is
 * connected, the active desktop is the one that the service itself runs in, if there is one.
 */
export class Links {
  #ctx: PluginContext;
  /** The handle through which the core is told about the active desktop. */
  #desktopPort: ReturnType<PluginContext["desktop"]["offer"]>;
  /** The first link is the active one. */
  #links: Link[] = [];
  /** The state of the desktop that the service itself runs in. */
  #ownDesktop: DesktopReport | undefined;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
    this.#desktopPort = ctx.desktop.offer((program, signal) => this.#links[0].run(program, signal));
    ctx.onStop(() => {
      for (const link of this.#links.splice(0)) link[Symbol.dispose]();
    });
  }

  /** Opens a link, which lasts until the helper disconnects or its token is revoked. */
  open(report: DesktopReport, tokenRevoked?: AbortSignal): Response {
    if (this.#links.length >= MAX_LINKS) {
      throw new Problem(429, {
        code: "too-many-desktops",
        cause: `${MAX_LINKS} desktop helpers are connected, which is the limit.`,
        fix: "Stop one of them.",
      });
    }
    const resources = new DisposableStack();
    const close = (): void => resources.dispose();
    const link = resources.use(new Link(report, close));
    resources.use(this.#ctx.every(KEEP_ALIVE_MS, () => link.send({})));
    tokenRevoked?.addEventListener("abort", close);
    resources.defer(() => {
      tokenRevoked?.removeEventListener("abort", close);
      this.#publish(this.#links.filter((other) => other !== link));
    });
    this.#reorder(link);
    // The second header prevents nginx from buffering the stream.
    const headers = { "content-type": "application/x-ndjson", "x-accel-buffering": "no" };
    return new Response(link.stream, { headers });
  }

  /** Returns the open link with this id, or throws a 404. */
  get(id: string): Link {
    const link = this.#links.find((link) => link.id === id);
    if (link) return link;
    throw new Problem(404, {
      code: "desktop-link-not-found",
      cause: "That link has ended.",
      fix: "Open a new one with POST links.",
    });
  }

  /** Records a new report from the helper whose link is `id`. */
  updateLink(id: string, report: DesktopReport): void {
    const link = this.get(id);
    link.report = report;
    this.#reorder(link);
  }

  /** Records a new report about the desktop that the service itself runs in. */
  updateOwnDesktop(report: DesktopReport): void {
    this.#ownDesktop = report;
    this.#publish(this.#links);
  }

  /**
   * Called after a report from `link`, to make that link active. If its helper cannot see the
   * focus, the link goes last instead, so that a login without a desktop, such as over SSH, does
   * not displace a real desktop.
   */
  #reorder(link: Link): void {
    const others = this.#links.filter((other) => other !== link);
    this.#publish(link.report.focusError ? [...others, link] : [link, ...others]);
  }

  /** Stores the links, passes the active desktop to the core, and emits an event if it changed. */
  #publish(links: Link[]): void {
    if (this.#ctx.signal.aborted) return;
    const before = JSON.stringify(this.#ctx.desktop.state());
    this.#links = links;
    if (links.length > 0) this.#desktopPort.update({ reach: "helper", ...links[0].report });
    else if (this.#ownDesktop) this.#desktopPort.update({ reach: "inside", ...this.#ownDesktop });
    else this.#desktopPort.update(undefined);
    const state = this.#ctx.desktop.state();
    if (JSON.stringify(state) !== before) this.#ctx.emit(desktopChanged, state);
  }
}
