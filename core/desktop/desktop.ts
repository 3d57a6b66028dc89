/** The state of the user's desktop. It never includes window titles. */
export interface DesktopState {
  /**
   * How the service reaches the desktop: through the desktop helper, by running inside the session,
   * or not at all.
   */
  reach: "helper" | "inside" | "none";
  /** The focused application: its Wayland app id or X11 class. Null if there is none. */
  app: string | null;
  /** The focused application's X11 instance name. */
  instance?: string;
  /** The keyboard layout, such as `de` or `fr(bepo)`. */
  layout: string | null;
  /** Why the focus cannot be known, and the fix. */
  focusError?: string;
  /** Whether `blinkbus desktop` was started with `--allow-commands`. */
  allowCommands?: boolean;
}

/** A program to run. */
export interface Program {
  /** The program and its arguments. No shell is involved. */
  argv: string[];
  /** Whether to leave the program running instead of waiting for it to exit. */
  launch: boolean;
  /** Further environment variables. */
  env: Record<string, string>;
}

/**
 * Runs a program, and kills it if `signal` aborts. Resolves with a message for the user, or rejects
 * if it fails.
 */
export type ProgramRunner = (program: Program, signal: AbortSignal) => Promise<string>;

/** A driver's handle on the desktop. Disposing it makes the desktop unknown again. */
export interface DesktopPort extends Disposable {
  /** Reports the desktop's state. Undefined means that there is no desktop. */
  update(state: DesktopState | undefined): void;
}

/** How many applications are remembered as having had the focus. */
export const MAX_RECENT_APPS = 20;

const NO_DESKTOP: DesktopState = {
  reach: "none",
  app: null,
  layout: null,
  focusError: "The service sees no desktop. Run blinkbus desktop there, and keep Desktop link on.",
};

/**
 * Connects plugins that need the focused application, or run programs, to the driver that reaches
 * the desktop.
 */
export class Desktop {
  state = NO_DESKTOP;
  /** The applications that have had the focus, the latest first. */
  recentApps: string[] = [];
  #helper: ProgramRunner | undefined;
  #watchers = new Set<() => void>();

  /** Calls `watcher` after each change of `state`, until disposed. */
  watch(watcher: () => void): Disposable {
    this.#watchers.add(watcher);
    return { [Symbol.dispose]: () => void this.#watchers.delete(watcher) };
  }

  /** Registers a driver. `helper` runs programs while `reach` is `helper`. */
  offer(helper: ProgramRunner): DesktopPort {
    this.#helper = helper;
    const update = (state = NO_DESKTOP): void => {
      const apps = new Set([...state.app ? [state.app] : [], ...this.recentApps]);
      this.state = state;
      this.recentApps = [...apps].slice(0, MAX_RECENT_APPS);
      for (const watcher of this.#watchers) watcher();
    };
    return { update, [Symbol.dispose]: () => update() };
  }

  /** Runs a program through the desktop helper. */
  async run(program: Program, signal: AbortSignal): Promise<string> {
    if (this.state.reach !== "helper") throw new Error("blinkbus desktop is not connected.");
    return await this.#helper!(program, signal);
  }
}
