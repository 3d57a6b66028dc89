/**
 * A client for the lighting commands of VIA, the configuration protocol of QMK keyboards. The
 * firmware's side is in QMK's quantum/via.c.
 *
 * @module
 */

import type { HidHandle, HidInterface } from "./system.ts";

const RAW_HID_USAGE_PAGE = 0xff60;
const RAW_HID_USAGE = 0x61;
const REPORT_BYTES = 32;
const RESPONSE_TIMEOUT_MS = 1000;

/**
 * `setValue` changes only the keyboard's RAM. We never send command 9, which would save the value.
 */
const COMMAND = { getVersion: 1, setValue: 7, getValue: 8 };
/** Replaces the command in the response if the firmware does not support the request. */
const UNHANDLED = 0xff;
/**
 * Sent in the place where the response will have its value. Early firmware echoes a request that it
 * does not support, so getting this byte back means that the value does not exist.
 */
const PLACEHOLDER = 0xff;

const VALUE_IDS = { brightness: 1, effect: 2, color: 4 };
type ValueName = keyof typeof VALUE_IDS;

const MIN_VERSION = 9;
/** From this version of the protocol, each kind of lighting has its own channel. */
const FIRST_VERSION_WITH_CHANNELS = 11;
const RGBLIGHT_CHANNEL = 2;
const RGB_MATRIX_CHANNEL = 3;
/** Stands for the lighting of early firmware, which has no channels. */
export const NO_CHANNEL = 0;
/** Early firmware numbers the values from 0x80 instead of from 1. */
const NO_CHANNEL_ID_OFFSET = 0x7f;

/** Whether this is QMK's raw HID interface. Only a request can tell whether it supports VIA. */
export function isQmkRawHid({ usagePage, usage }: HidInterface): boolean {
  return usagePage === RAW_HID_USAGE_PAGE && usage === RAW_HID_USAGE;
}

/** Sends requests to an open keyboard. Await each request before making the next. */
export class ViaClient {
  #handle: HidHandle;
  /** Set while a request waits for its response. */
  #onReport: ((report: Uint8Array) => void) | undefined;

  constructor(handle: HidHandle) {
    this.#handle = handle;
  }

  /** Must be called with each HID report that the keyboard sends. */
  handleReport(report: Uint8Array): void {
    this.#onReport?.(report);
  }

  /** Returns the channels that have RGB lighting. Throws if there are none. */
  async findChannels(): Promise<number[]> {
    const [high, low] = await this.#request([COMMAND.getVersion], [0, 0]);
    const version = (high << 8) | low;
    if (version === 0) throw new Error("its firmware does not support VIA");
    if (version < MIN_VERSION) {
      throw new Error(
        `its firmware has VIA protocol ${version}, but blinkbus needs ${MIN_VERSION} or later`,
      );
    }
    const candidates = version < FIRST_VERSION_WITH_CHANNELS
      ? [NO_CHANNEL]
      : [RGBLIGHT_CHANNEL, RGB_MATRIX_CHANNEL];
    const channels = [];
    for (const channel of candidates) {
      const [effect] = await this.get(channel, "effect");
      if (effect !== PLACEHOLDER) channels.push(channel);
    }
    if (channels.length === 0) throw new Error("its firmware has no RGB lighting that VIA can set");
    return channels;
  }

  get(channel: number, name: ValueName): Promise<Uint8Array> {
    return this.#request([COMMAND.getValue, ...addressOf(channel, name)], [PLACEHOLDER]);
  }

  async set(channel: number, name: ValueName, ...data: number[]): Promise<void> {
    await this.#request([COMMAND.setValue, ...addressOf(channel, name)], data);
  }

  /**
   * Returns the data of the response, or `data` itself if the firmware does not support the
   * request. A response repeats the request's `header`, which distinguishes it from responses to
   * other programs.
   */
  async #request(header: number[], data: number[]): Promise<Uint8Array> {
    const { promise: response, resolve, reject } = Promise.withResolvers<Uint8Array>();
    const unhandled = [UNHANDLED, ...header.slice(1), ...data];
    this.#onReport = (report) => {
      if (startsWith(report, header)) resolve(report.subarray(header.length));
      if (startsWith(report, unhandled)) resolve(Uint8Array.from(data));
    };
    const timeoutError = new Error("it does not answer, so its firmware may not support VIA");
    // `ctx.after` would not work here, because the lighting is restored while the plugin stops.
    const timer = setTimeout(reject, RESPONSE_TIMEOUT_MS, timeoutError);
    // The first byte is the report id, which is 0.
    const report = new Uint8Array(1 + REPORT_BYTES);
    report.set([...header, ...data], 1);
    try {
      const [responseData] = await Promise.all([response, this.#handle.write([...report])]);
      return responseData;
    } finally {
      clearTimeout(timer);
      this.#onReport = undefined;
    }
  }
}

/** Returns the bytes that select a value in a request. */
function addressOf(channel: number, name: ValueName): number[] {
  const id = VALUE_IDS[name];
  return channel === NO_CHANNEL ? [NO_CHANNEL_ID_OFFSET + id] : [channel, id];
}

function startsWith(report: Uint8Array, prefix: number[]): boolean {
  return prefix.every((byte, index) => report[index] === byte);
}
