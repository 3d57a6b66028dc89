import { parseDescriptor } from "./descriptor.ts";
import { type HidIdentity, modelOf, nameOf } from "./identity.ts";
import { KeyboardReports } from "./keyboard.ts";
import type { Rgb } from "./rgb.ts";

/** The gamma correction that `blink1-tool` applies. */
const BLINK1_GAMMA = 1 / 0.45;
const KUANDO_VENDOR_ID = 0x27bb;
const KUANDO_REPORT_BYTES = 64;
/** The part of a report before its four 0xff bytes and its checksum of two bytes. */
const KUANDO_ZERO_FILLED_BYTES = KUANDO_REPORT_BYTES - 6;
const MUTEME_DIM_FLAG = 0x10;

/** A model of USB light that shows one colour. Add its ids to packaging/72-blinkbus.rules too. */
export interface StatusLight {
  /** Its `vendor:product` ids, as `lsusb` shows them. */
  ids: string[];
  /** Distinguishes the model from other devices that have the same ids. */
  matches?(identity: HidIdentity): boolean;
  /**
   * Returns the HID reports (packets) that show a colour. Each starts with its report id, or 0 if
   * it has none.
   */
  encode(rgb: Rgb): number[][];
  /** Whether the reports are sent as feature reports instead of output reports. */
  usesFeatureReports?: true;
  /** How long the light ignores further reports after each report. */
  pauseMs?: number;
  /** How often the colour must be sent again to keep the light on. */
  keepAliveMs?: number;
}

/** The supported models. If several entries match a device, the first is used. */
export const STATUS_LIGHTS: readonly StatusLight[] = [
  { // ThingM blink(1)
    ids: ["27b8:01ed"],
    usesFeatureReports: true,
    encode: encodeBlink1,
  },
  { // Luxafor Flag, Orb, Mute and Bluetooth: the command "static colour", for all LEDs
    ids: ["04d8:f372"],
    encode: (rgb) => [[0, 1, 0xff, ...scale(rgb), 0, 0, 0]],
  },
  { // BlinkStick and BlinkStick Pro. The serial ends with the version, as in BS012345-1.0.
    ids: ["20a0:41e5"],
    matches: ({ serialNumber = "" }) => /^BS.*-[12]\.\d$/.test(serialNumber),
    usesFeatureReports: true,
    encode: (rgb) => [[1, ...scale(rgb)]],
  },
  { // BlinkStick Flex: dimmed, because 32 LEDs at full power would overload a USB port
    ids: ["20a0:41e5"],
    matches: ({ release }) => release === 0x203,
    usesFeatureReports: true,
    pauseMs: 20,
    encode: ([r, g, b]) => [[8, 0, ...Array(32).fill(scale([g, r, b], 64)).flat()]],
  },
  { // BlinkStick Square, Strip and Nano: up to 8 LEDs
    ids: ["20a0:41e5"],
    matches: ({ serialNumber = "" }) => /^BS.*-3\.\d$/.test(serialNumber),
    usesFeatureReports: true,
    pauseMs: 20,
    encode: ([r, g, b]) => [[6, 0, ...Array(8).fill(scale([g, r, b])).flat()]],
  },
  { // Embrava Blynclight, and the Plantronics Status Indicator
    ids: [
      ...["0001", "0002", "0003", "0006", "0009", "000a", "000b", "000c", "0010"]
        .map((product) => `2c0d:${product}`),
      ...["0e53:2516", "0e53:2517", "0e53:2519", "047f:d005"],
    ],
    encode: encodeBlynclight,
  },
  { // Kuando Busylight. Early models use Microchip's vendor id, and may have a shorter report.
    ids: ["27bb:3bca", "27bb:3bcb", "27bb:3bcd", "27bb:3bce", "27bb:3bcf", "04d8:f848"],
    matches: ({ vendorId, descriptor }) =>
      vendorId === KUANDO_VENDOR_ID ||
      parseDescriptor(descriptor).some((field) =>
        field.direction === "output" && field.size * field.count === KUANDO_REPORT_BYTES * 8
      ),
    keepAliveMs: 5000,
    encode: encodeKuando,
  },
  { // MuteMe and MuteMe Mini
    ids: ["20a0:42da", "20a0:42db", "3603:0001", "3603:0002", "3603:0003", "3603:0004"],
    encode: encodeMuteMe,
  },
  { // MuteMe's prototypes, which use the ids that V-USB offers for any keyboard
    ids: ["16c0:27db"],
    matches: (identity) => /muteme/i.test(nameOf(identity)),
    encode: encodeMuteMe,
  },
];

/** Returns the model of a status light, or undefined. An interface with keys is never a light. */
export function statusLightOf(identity: HidIdentity): StatusLight | undefined {
  const light = STATUS_LIGHTS.find(({ ids, matches }) =>
    ids.includes(modelOf(identity)) && (matches?.(identity) ?? true)
  );
  return light && !new KeyboardReports(identity.descriptor).hasKeys ? light : undefined;
}

/** Converts colour channels from the range 0 to 1 into integers from 0 to `max`. */
function scale(channels: number[], max = 255): number[] {
  return channels.map((channel) => Math.round(channel * max));
}

function encodeBlink1(rgb: Rgb): number[][] {
  const setColorNow = 0x6e;
  const corrected = rgb.map((channel) => channel ** BLINK1_GAMMA);
  return [[1, setColorNow, ...scale(corrected), 0, 0, 0, 0]];
}

function encodeBlynclight([red, green, blue]: Rgb): number[][] {
  const isOff = red + green + blue === 0;
  return [[0, ...scale([red, blue, green]), Number(isOff), 0, 0, 0xff, 0x22]];
}

function encodeKuando(rgb: Rgb): number[][] {
  // A Busylight runs a small program of "steps". This step shows the colour without a sound, and
  // then repeats itself.
  const showColor = kuandoReport([0x10, 1, ...scale(rgb, 100), 0xff, 0, 0x80]);
  const keepAliveFor15Seconds = kuandoReport([0x8f]);
  return Math.max(...rgb) > 0 ? [keepAliveFor15Seconds, showColor] : [showColor];
}

/** A report has seven steps of 8 bytes, then padding and a checksum. We use only the first step. */
function kuandoReport(step: number[]): number[] {
  const zeros = Array(KUANDO_ZERO_FILLED_BYTES - step.length).fill(0);
  const bytes = [...step, ...zeros, 0xff, 0xff, 0xff, 0xff];
  const checksum = bytes.reduce((sum, byte) => sum + byte);
  return [0, ...bytes, checksum >> 8, checksum & 0xff];
}

/** A MuteMe has one on/off bit for each channel, and one bit that dims all three. */
function encodeMuteMe(rgb: Rgb): number[][] {
  const peak = Math.max(...rgb);
  const [red, green, blue] = rgb.map((channel) => Number(channel > peak / 2));
  const dim = peak > 0 && peak < 0.5 ? MUTEME_DIM_FLAG : 0;
  return [[0, red | (green << 1) | (blue << 2) | dim]];
}
