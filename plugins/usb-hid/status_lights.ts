import { parseDescriptor } from "./descriptor.ts";
import { type Identity, modelOf, nameOf } from "./identity.ts";
import { KeyboardReports } from "./keyboard.ts";
import type { Rgb } from "./rgb.ts";

/** A kind of USB light that shows one colour. Its ids also belong in packaging/72-blinkbus.rules. */
export interface StatusLight {
  /** As `lsusb` writes them. */
  ids: string[];
  /** Tells it from other devices that have the same ids. */
  matches?(found: Identity): boolean;
  /** What shows a colour. Each begins with its report id, or 0 if the device has none. */
  reports(rgb: Rgb): number[][];
  /** They are feature reports, not output reports. */
  feature?: true;
  /** It hears nothing for this long after a report. */
  pauseMs?: number;
  /** It goes dark unless it is told again this often. */
  repeatMs?: number;
}

/** The first entry that fits a device counts. */
export const STATUS_LIGHTS: readonly StatusLight[] = [
  { // ThingM blink(1): "set now", with the gamma of `blink1-tool`
    ids: ["27b8:01ed"],
    feature: true,
    reports: (rgb) => [[1, 0x6e, ...scale(rgb.map((c) => c ** (1 / 0.45))), 0, 0, 0, 0]],
  },
  { // Luxafor Flag, Orb, Mute and Bluetooth: "static colour", on all LEDs
    ids: ["04d8:f372"],
    reports: (rgb) => [[0, 1, 0xff, ...scale(rgb), 0, 0, 0]],
  },
  { // BlinkStick and BlinkStick Pro. A serial number ends in the version.
    ids: ["20a0:41e5"],
    matches: ({ serialNumber = "" }) => /^BS.*-[12]\.\d$/.test(serialNumber),
    feature: true,
    reports: (rgb) => [[1, ...scale(rgb)]],
  },
  { // BlinkStick Flex: 32 LEDs at full power would draw more than a USB port gives
    ids: ["20a0:41e5"],
    matches: ({ release }) => release === 0x203,
    feature: true,
    pauseMs: 20,
    reports: ([r, g, b]) => [[8, 0, ...Array(32).fill(scale([g, r, b], 64)).flat()]],
  },
  { // BlinkStick Square, Strip and Nano: up to 8 LEDs
    ids: ["20a0:41e5"],
    matches: ({ serialNumber = "" }) => /^BS.*-3\.\d$/.test(serialNumber),
    feature: true,
    pauseMs: 20,
    reports: ([r, g, b]) => [[6, 0, ...Array(8).fill(scale([g, r, b])).flat()]],
  },
  { // Embrava Blynclight, and the Plantronics Status Indicator. After the colour comes "off".
    ids: [
      ...["0001", "0002", "0003", "0006", "0009", "000a", "000b", "000c", "0010"]
        .map((product) => `2c0d:${product}`),
      ...["0e53:2516", "0e53:2517", "0e53:2519", "047f:d005"],
    ],
    reports: ([r, g, b]) => [[0, ...scale([r, b, g]), Number(r + g + b === 0), 0, 0, 0xff, 0x22]],
  },
  { // Kuando Busylight. The earliest, with Microchip's vendor id, may have a shorter report.
    ids: ["27bb:3bca", "27bb:3bcb", "27bb:3bcd", "27bb:3bce", "27bb:3bcf", "04d8:f848"],
    matches: ({ vendorId, descriptor }) =>
      vendorId === 0x27bb ||
      parseDescriptor(descriptor).some((field) =>
        field.direction === "output" && field.size * field.count === 64 * 8
      ),
    repeatMs: 5000,
    reports: (rgb) => [
      // "Stay alive for 15 s", then a silent step that jumps to itself.
      ...Math.max(...rgb) > 0 ? [kuandoReport([0x8f])] : [],
      kuandoReport([0x10, 1, ...scale(rgb, 100), 0xff, 0, 0x80]),
    ],
  },
  { // MuteMe and MuteMe Mini
    ids: ["20a0:42da", "20a0:42db", "3603:0001", "3603:0002", "3603:0003", "3603:0004"],
    reports: muteMeReports,
  },
  { // MuteMe's prototypes, with the ids that V-USB lends to any keyboard
    ids: ["16c0:27db"],
    matches: (found) => /muteme/i.test(nameOf(found)),
    reports: muteMeReports,
  },
];

/** The kind of light that a device is, if it is one. An interface that has keys never is. */
export function statusLightOf(found: Identity): StatusLight | undefined {
  const light = STATUS_LIGHTS.find(({ ids, matches }) =>
    ids.includes(modelOf(found)) && (matches?.(found) ?? true)
  );
  return light && !new KeyboardReports(found.descriptor).hasKeys ? light : undefined;
}

function scale(channels: number[], max = 255): number[] {
  return channels.map((channel) => Math.round(channel * max));
}

/** Seven steps of 8 bytes, of which only the first is used, padding, and the sum of all that. */
function kuandoReport(step: number[]): number[] {
  const bytes = [...step, ...Array(58 - step.length).fill(0), 0xff, 0xff, 0xff, 0xff];
  const sum = bytes.reduce((sum, byte) => sum + byte);
  return [0, ...bytes, sum >> 8, sum & 0xff];
}

/** A bit for each channel, and one that dims them all. */
function muteMeReports(rgb: Rgb): number[][] {
  const peak = Math.max(...rgb);
  const [red, green, blue] = rgb.map((channel) => Number(channel > peak / 2));
  return [[0, red | green << 1 | blue << 2 | (peak > 0 && peak < 0.5 ? 0x10 : 0)]];
}
