import { messageOf, type PluginContext } from "../../../core/mod.ts";
import { scanRead } from "../api/events.ts";
import { isModifier } from "../bindings/key_names.ts";
import type { Step } from "../bindings/parse_input.ts";
import type { Config } from "../config.ts";
import type { ActiveLayouts } from "../layout/active_layouts.ts";

/** The maximum number of keys in one scan. The largest QR code has 7,089 digits. */
export const MAX_SCAN_KEYS = 8192;
/** A scan that does not end with Enter is complete after this long without a key. */
const DEFAULT_PAUSE_MS = 500;
/** If a timer is late by more than this, the service has stalled. */
const STALL_THRESHOLD_MS = 200;
/** Matches the tabs and line breaks that end a scan. The lookbehind keeps the time linear. */
const SCAN_TERMINATOR = /(?<![\t\n\r])[\t\n\r]+$/;

/** One complete code that a scanner has read. */
export interface Scan {
  device: string;
  text: string;
  /** The keys that the scanner typed. Each step lists the held modifiers, and then the key. */
  steps: Step[];
}

/** The keys that one scanner has typed since its last scan ended. */
interface ScanBuffer {
  heldModifiers: Set<string>;
  steps: Step[];
  hasLostKeys: boolean;
  pauseTimer?: Disposable;
}

/**
 * Collects the keys of each device that is marked as a scanner, so that a whole scan is one input.
 * A scan ends with Enter, unless the scanner is `multiline`, or else with a pause.
 */
export class Scanners {
  #ctx: PluginContext<Config>;
  #layouts: ActiveLayouts;
  #onScan: (scan: Scan) => void;
  #buffers = new Map<string, ScanBuffer>();

  constructor(ctx: PluginContext<Config>, layouts: ActiveLayouts, onScan: (scan: Scan) => void) {
    this.#ctx = ctx;
    this.#layouts = layouts;
    this.#onScan = onScan;
    ctx.on("input.lost", ({ payload: { device } }) => {
      const buffer = this.#bufferOf(device);
      if (!buffer) return;
      buffer.hasLostKeys = true;
      this.#restartPauseTimer(device, buffer);
    });
    ctx.on("device.removed", ({ payload: { id } }) => {
      const buffer = this.#buffers.get(id);
      if (!buffer) return;
      buffer.hasLostKeys = true;
      this.#endScan(id, buffer);
      this.#buffers.delete(id);
    });
  }

  /** Consumes a key press if `device` is a scanner. Returns whether it is one. */
  handleKeyDown(code: string, device: string, repeat = false): boolean {
    const buffer = this.#bufferOf(device);
    if (!buffer) return false;
    if (repeat) return true;
    if (isModifier(code)) {
      buffer.heldModifiers.add(code);
    } else if (buffer.steps.length <= MAX_SCAN_KEYS) {
      // One key beyond the limit is kept, which shows that the scan was too long.
      buffer.steps.push([...buffer.heldModifiers, code]);
    }
    // The codes `Enter` and `NumpadEnter` both count.
    const endsScan = !this.#ctx.config.scanners[device].multiline && code.endsWith("Enter");
    if (endsScan) this.#endScan(device, buffer);
    else this.#restartPauseTimer(device, buffer);
    return true;
  }

  /** Handles a key release. It does nothing unless the key is a modifier that a scanner holds. */
  handleKeyUp(code: string, device: string): void {
    const buffer = this.#buffers.get(device);
    if (!buffer) return;
    const wasHeld = buffer.heldModifiers.delete(code);
    // The digits that are typed while Alt is held form one character. An empty step marks its end.
    if (wasHeld && code === "AltLeft") buffer.steps.push([]);
  }

  /** Returns the buffer of a scanner. Returns undefined for other devices, and while paused. */
  #bufferOf(device: string): ScanBuffer | undefined {
    const { scanners, paused } = this.#ctx.config;
    if (paused || !Object.hasOwn(scanners, device)) return undefined;
    return this.#buffers.getOrInsertComputed(
      device,
      () => ({ heldModifiers: new Set(), steps: [], hasLostKeys: false }),
    );
  }

  #restartPauseTimer(device: string, buffer: ScanBuffer): void {
    const pauseMs = this.#ctx.config.scanners[device]?.pauseMs ?? DEFAULT_PAUSE_MS;
    const dueAt = performance.now() + pauseMs;
    buffer.pauseTimer?.[Symbol.dispose]();
    buffer.pauseTimer = this.#ctx.after(pauseMs, () => {
      // If the service has stalled, the rest of the scan may still be waiting to be read.
      const hasStalled = performance.now() - dueAt > STALL_THRESHOLD_MS;
      if (hasStalled) this.#restartPauseTimer(device, buffer);
      else this.#endScan(device, buffer);
    });
  }

  /** Empties the buffer and reports its scan. An incomplete or unreadable scan is only logged. */
  #endScan(device: string, buffer: ScanBuffer): void {
    const { steps, hasLostKeys } = buffer;
    buffer.pauseTimer?.[Symbol.dispose]();
    buffer.steps = [];
    buffer.hasLostKeys = false;
    if (steps.length === 0 || !Object.hasOwn(this.#ctx.config.scanners, device)) return;
    try {
      if (hasLostKeys) throw new Error("Some of its keys were lost. Scan it again.");
      if (steps.length > MAX_SCAN_KEYS) throw new Error(`It has over ${MAX_SCAN_KEYS} keys.`);
      const text = this.#layouts.forScanner(device).decodeScan(steps).replace(SCAN_TERMINATOR, "");
      this.#onScan({ device, text, steps: steps.filter((step) => step.length > 0) });
      if (text !== "") this.#ctx.emit(scanRead, { text, device });
    } catch (error) {
      this.#ctx.log(`A scan of ${device} was dropped. ${messageOf(error)}`, "error");
    }
  }
}
