/** The doctor's checks of raw HID devices and system LEDs on Linux. @module */

import { listFolder, readAttribute } from "../../core/util/files.ts";
import { statusLightOf } from "../../plugins/usb-hid/status_lights.ts";
import { diagnoseAccess } from "./access.ts";
import { type Finding, fixFields } from "./finding.ts";

const HIDRAW_FOLDER = "/sys/class/hidraw";
const LEDS_FOLDER = "/sys/class/leds";
/** The `bInterfaceProtocol` of a USB keyboard that supports the boot protocol. */
const BOOT_KEYBOARD_PROTOCOL = "01";
/**
 * The start of the HID report descriptor, in hex, of the raw interface of QMK keyboard firmware.
 */
const QMK_DESCRIPTOR_PREFIX = "0660ff0961";
/** Matches the name of a keyboard's LED, such as `input3::capslock`. */
const KEYBOARD_LED = /^input\d+::/;

/**
 * Checks each raw HID device. Missing access is a problem only for a status light, which can be
 * reached in no other way. For any other device it is a note.
 */
export function examineHidraw(): Finding[] {
  return listFolder(HIDRAW_FOLDER).map(examineHidrawNode);
}

/** Checks each LED in sysfs, except those of keyboards, which the evdev driver controls. */
export function examineLeds(): Finding[] {
  return listFolder(LEDS_FOLDER).filter((name) => !KEYBOARD_LED.test(name)).map(examineLed);
}

function examineHidrawNode(node: string): Finding {
  const folder = `${HIDRAW_FOLDER}/${node}/device`;
  const uevent = readAttribute(`${folder}/uevent`);
  // The line looks like `HID_ID=0003:000027B8:000001ED`: the bus, the vendor and the product.
  const hexIds = /^HID_ID=\w+:0000(\w+):0000(\w+)$/m.exec(uevent)?.slice(1) ?? [];
  const [vendorId, productId] = hexIds.map((id) => parseInt(id, 16));
  const model = hexIds.join(":");
  const product = /^HID_NAME=(.+)$/m.exec(uevent)?.[1];
  const serialNumber = /^HID_UNIQ=(.+)$/m.exec(uevent)?.[1];
  const descriptor = readReportDescriptor(folder);

  const paths = [`/dev/${node}`];
  const finding = { subject: `${product ?? model} (raw HID)`, paths, ...diagnoseAccess(paths) };
  const statusLight = statusLightOf({ vendorId, productId, product, serialNumber, descriptor });
  if (finding.status === "ok" || statusLight) return finding;

  const cause = `${finding.cause} Only usb-hid needs it.`;
  const note: Finding = { ...finding, status: "note", cause };
  const isCoveredByUdevRule =
    readAttribute(`${folder}/../bInterfaceProtocol`) === BOOT_KEYBOARD_PROTOCOL ||
    descriptor.toHex().startsWith(QMK_DESCRIPTOR_PREFIX);
  if (isCoveredByUdevRule) return note;
  return {
    ...note,
    ...fixFields({
      text: "To let the system service read its reports, add this to " +
        "/etc/udev/rules.d/70-mine.rules:",
      commands: [`SUBSYSTEM=="hidraw", KERNELS=="*:${model}.*", ENV{BLINKBUS}="1"`],
    }),
  };
}

function examineLed(name: string): Finding {
  const folder = `${LEDS_FOLDER}/${name}`;
  const attributes = ["brightness", "trigger"];
  const isMulticolor = readAttribute(`${folder}/multi_index`) !== "";
  if (isMulticolor) attributes.push("multi_intensity");
  const diagnosis = diagnoseAccess(attributes.map((attribute) => `${folder}/${attribute}`));
  const finding = { subject: `${name} (LED)`, paths: [folder], ...diagnosis };
  if (finding.status === "ok") return finding;
  return { ...finding, status: "note", cause: `${finding.cause} Only sysfs-leds needs it.` };
}

/** Returns no bytes if the descriptor cannot be read. */
function readReportDescriptor(deviceFolder: string): Uint8Array {
  try {
    return Deno.readFileSync(`${deviceFolder}/report_descriptor`);
  } catch {
    return new Uint8Array();
  }
}
