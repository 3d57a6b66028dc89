/** The lighting commands of VIA, as QMK's quantum/via.c answers them. @module */
import type { Found, Handle } from "./system.ts";

const REPORT_BYTES = 32;
const ANSWER_MS = 1000;
/** In QMK, a set of these values stays in RAM. The command that saves, 9, is never sent. */
const [GET_VERSION, SET, GET, UNHANDLED] = [1, 7, 8, 0xff];
const VALUES = { brightness: 1, effect: 2, color: 4 };
const [RGBLIGHT, RGB_MATRIX] = [2, 3];
/** Before protocol 11 there are no channels, and the values are numbered from 0x80. */
export const NO_CHANNEL = 0;
/** Stands where an answer's value will be, as early firmware sends back what it does not know. */
const UNTOUCHED = 0xff;

/** Whether this is QMK's raw HID interface. Only asking tells whether VIA is behind it. */
export function isRawHid({ usagePage, usage }: Found): boolean {
  return usagePage === 0xff60 && usage === 0x61;
}

/** Asks an open keyboard one thing at a time. */
export class Via {
  #handle: Handle;
  #onReport: ((report: Uint8Array) => void) | undefined;

  constructor(handle: Handle) {
    this.#handle = handle;
  }

  /** Takes each report that the keyboard sends. */
  receive(report: Uint8Array): void {
    this.#onReport?.(report);
  }

  /** The channels that have RGB lighting. Throws if there are none. */
  async channels(): Promise<number[]> {
    const [high, low] = await this.#ask([GET_VERSION], [0, 0]);
    const version = high << 8 | low;
    if (version === 0) throw new Error("its firmware lacks VIA");
    if (version < 9) throw new Error(`its firmware has VIA protocol ${version}, not 9 or later`);
    const channels = [];
    for (const channel of version < 11 ? [NO_CHANNEL] : [RGBLIGHT, RGB_MATRIX]) {
      if ((await this.get(channel, "effect"))[0] !== UNTOUCHED) channels.push(channel);
    }
    if (channels.length === 0) throw new Error("its firmware offers VIA no RGB lighting");
    return channels;
  }

  get(channel: number, value: keyof typeof VALUES): Promise<Uint8Array> {
    return this.#ask([GET, ...addressOf(channel, value)], [UNTOUCHED]);
  }

  async set(channel: number, value: keyof typeof VALUES, ...data: number[]): Promise<void> {
    await this.#ask([SET, ...addressOf(channel, value)], data);
  }

  /**
   * Gives the answer's data, or `data` if the firmware does not know the question. An answer
   * repeats its question, which tells it from those to other programs.
   */
  async #ask(question: number[], data: number[]): Promise<Uint8Array> {
    const { promise, resolve, reject } = Promise.withResolvers<Uint8Array>();
    this.#onReport = (report) => {
      const startsWith = (...bytes: number[]): boolean => bytes.every((b, at) => report[at] === b);
      if (startsWith(...question)) resolve(report.subarray(question.length));
      if (startsWith(UNHANDLED, ...question.slice(1), ...data)) resolve(Uint8Array.from(data));
    };
    const silence = new Error("it does not answer, so its firmware may lack VIA");
    // Not a timer of the plugin's, as the lighting is put back while it stops.
    const timer = setTimeout(reject, ANSWER_MS, silence);
    const report = new Uint8Array(1 + REPORT_BYTES);
    report.set([...question, ...data], 1);
    try {
      return (await Promise.all([promise, this.#handle.write([...report])]))[0];
    } finally {
      clearTimeout(timer);
      this.#onReport = undefined;
    }
  }
}

function addressOf(channel: number, value: keyof typeof VALUES): number[] {
  return channel === NO_CHANNEL ? [0x7f + VALUES[value]] : [channel, VALUES[value]];
}
