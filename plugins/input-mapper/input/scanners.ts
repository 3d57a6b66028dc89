import { messageOf, type PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import type { LayoutChoice } from "../layout/choice.ts";
import { isModifier } from "../bindings/key_names.ts";
import type { Step } from "../bindings/parse_input.ts";
import { scanRead } from "../api/routes.ts";

/** The most keys in one scan. The largest QR code has 7,089 digits. */
export const MAX_SCAN_KEYS = 8192;
/** The silence that ends a scan which has no Enter. */
const PAUSE_MS = 500;
/** A timer that is this late shows that the service has stalled. */
const STALL_MS = 200;

/** What a scanner has read, and the keys with which it typed that. */
export interface Scan {
  device: string;
  text: string;
  steps: Step[];
}

interface Reading {
  modifiers: Set<string>;
  steps: Step[];
  /** Whether some of its keys were lost. */
  damaged?: boolean;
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
    ctx.on("input.lost", ({ payload: { device } }) => {
      const reading = this.#readingOf(device);
      if (reading) this.#awaitPause(device, Object.assign(reading, { damaged: true }));
    });
    ctx.on("device.removed", ({ payload: { id } }) => {
      const reading = this.#readings.get(id);
      if (reading) this.#end(id, Object.assign(reading, { damaged: true }));
      this.#readings.delete(id);
    });
  }

  /** Takes a press if it is a scanner's, and tells whether it was. */
  down(code: string, device: string, repeat = false): boolean {
    const reading = this.#readingOf(device);
    if (!reading || repeat) return reading !== undefined;
    if (isModifier(code)) reading.modifiers.add(code);
    else if (reading.steps.length <= MAX_SCAN_KEYS) {
      reading.steps.push([...reading.modifiers, code]);
    }
    if (!this.#ctx.config.scanners[device].multiline && code.endsWith("Enter")) {
      this.#end(device, reading);
    } else this.#awaitPause(device, reading);
    return true;
  }

  /** Hears a release, on any device. */
  up(code: string, device: string): void {
    const reading = this.#readings.get(device);
    // The digits that are typed under one press of Alt make one character.
    if (reading?.modifiers.delete(code) && code === "AltLeft") reading.steps.push([]);
  }

  #readingOf(device: string): Reading | undefined {
    const { scanners, paused } = this.#ctx.config;
    if (paused || !Object.hasOwn(scanners, device)) return undefined;
    return this.#readings.getOrInsertComputed(device, () => ({ modifiers: new Set(), steps: [] }));
  }

  #awaitPause(device: string, reading: Reading): void {
    const { pauseMs = PAUSE_MS } = this.#ctx.config.scanners[device] ?? {};
    const due = performance.now() + pauseMs;
    reading.pause?.[Symbol.dispose]();
    reading.pause = this.#ctx.after(pauseMs, () => {
      // After a stall of our own, the rest of the scan may be waiting to be read.
      if (performance.now() - due > STALL_MS) this.#awaitPause(device, reading);
      else this.#end(device, reading);
    });
  }

  #end(device: string, reading: Reading): void {
    const { steps, damaged, pause } = reading;
    const { scanners } = this.#ctx.config;
    pause?.[Symbol.dispose]();
    Object.assign(reading, { steps: [], damaged: false });
    if (steps.length === 0 || !Object.hasOwn(scanners, device)) return;
    try {
      if (damaged) throw new Error("Some of its keys were lost. Scan it again.");
      if (steps.length > MAX_SCAN_KEYS) throw new Error(`It has over ${MAX_SCAN_KEYS} keys.`);
      const text = this.#layouts.ofScanner(device).read(steps).replace(
        /(?<![\t\n\r])[\t\n\r]+$/,
        "",
      );
      this.#onScan({ device, text, steps: steps.filter((step) => step.length > 0) });
      if (text !== "") this.#ctx.emit(scanRead, { text, device });
    } catch (error) {
      this.#ctx.log(`A scan of ${device} was dropped. ${messageOf(error)}`, "error");
    }
  }
}
