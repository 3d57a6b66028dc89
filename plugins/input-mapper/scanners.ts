import { messageOf, type PluginContext } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import type { LayoutChoice } from "./layout/choice.ts";
import { isModifier } from "./key_names.ts";
import type { Step } from "./parse_input.ts";
import { scanRead } from "./routes.ts";

/** The most keys in one scan. The largest QR code has 7,089 digits. */
export const MAX_SCAN_KEYS = 8192;
/** The silence that ends a scan which has no Enter. */
const PAUSE_MS = 500;

/** What a scanner has read, and the keys with which it typed that. */
export interface Scan {
  device: string;
  text: string;
  steps: Step[];
}

interface Reading {
  modifiers: Set<string>;
  steps: Step[];
  pause?: Disposable;
}

/** Gathers the keys of the devices that are marked as scanners, so that each scan is one input. */
export class Scanners {
  #ctx: PluginContext<Config>;
  #layouts: LayoutChoice;
  #onScan: (scan: Scan) => void;
  #readings = new Map<string, Reading>();

  constructor(ctx: PluginContext<Config>, layouts: LayoutChoice, onScan: (scan: Scan) => void) {
    this.#ctx = ctx;
    this.#layouts = layouts;
    this.#onScan = onScan;
  }

  /** Takes a press if it is a scanner's, and tells whether it was. */
  down(code: string, device: string, repeat = false): boolean {
    const { scanners, paused } = this.#ctx.config;
    if (paused || !Object.hasOwn(scanners, device)) return false;
    if (repeat) return true;
    const { multiline, pauseMs = PAUSE_MS } = scanners[device];
    const reading = this.#readings
      .getOrInsertComputed(device, () => ({ modifiers: new Set(), steps: [] }));
    if (isModifier(code)) reading.modifiers.add(code);
    else if (reading.steps.length <= MAX_SCAN_KEYS) {
      reading.steps.push([...reading.modifiers, code]);
    }
    reading.pause?.[Symbol.dispose]();
    if (!multiline && code.endsWith("Enter")) this.#end(device, reading);
    else reading.pause = this.#ctx.after(pauseMs, () => this.#end(device, reading));
    return true;
  }

  /** Hears a release, on any device. */
  up(code: string, device: string): void {
    const reading = this.#readings.get(device);
    // The digits that are typed under one press of Alt make one character.
    if (reading?.modifiers.delete(code) && code === "AltLeft") reading.steps.push([]);
  }

  #end(device: string, reading: Reading): void {
    const { steps } = reading;
    const { scanners } = this.#ctx.config;
    reading.steps = [];
    if (steps.length === 0 || !Object.hasOwn(scanners, device)) return;
    try {
      if (steps.length > MAX_SCAN_KEYS) throw new Error(`It has over ${MAX_SCAN_KEYS} keys.`);
      const text = this.#layouts.ofScanner(device).read(steps).replace(/[\t\n\r]+$/, "");
      this.#onScan({ device, text, steps: steps.filter((step) => step.length > 0) });
      if (text !== "") this.#ctx.emit(scanRead, { text, device });
    } catch (error) {
      this.#ctx.log(`A scan of ${device} was dropped. ${messageOf(error)}`, "error");
    }
  }
}
