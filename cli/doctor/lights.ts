import { listFolder, readAttribute } from "../../core/util/files.ts";
import { statusLightOf } from "../../plugins/usb-hid/status_lights.ts";
import { whyDenied } from "./access.ts";
import { type Finding, fixOf } from "./finding.ts";

const HIDRAW = "/sys/class/hidraw";
const LEDS = "/sys/class/leds";
const BOOT_KEYBOARD = "01";
const QMK_RAW_HID = "0660ff0961";

/** Tries each raw HID device. Only a status light has no other way in, so only it makes a problem. */
export function examineHidraw(): Finding[] {
  return listFolder(HIDRAW).map((node) => {
    const uevent = readAttribute(`${HIDRAW}/${node}/device/uevent`);
    const ids = /^HID_ID=\w+:0000(\w+):0000(\w+)$/m.exec(uevent)?.slice(1) ?? [];
    const model = ids.join(":");
    const paths = [`/dev/${node}`];
    const product = /^HID_NAME=(.+)$/m.exec(uevent)?.[1];
    const about = { subject: `${product ?? model} (raw HID)`, paths };
    const verdict = whyDenied(paths) ?? { status: "ok" };
    const [vendorId, productId] = ids.map((id) => parseInt(id, 16));
    const serialNumber = /^HID_UNIQ=(.+)$/m.exec(uevent)?.[1];
    const descriptor = descriptorOf(node);
    const light = statusLightOf({ vendorId, productId, product, serialNumber, descriptor });
    if (verdict.status === "ok" || light) return { ...about, ...verdict };

    const inRule =
      readAttribute(`${HIDRAW}/${node}/device/../bInterfaceProtocol`) === BOOT_KEYBOARD ||
      descriptor.toHex().startsWith(QMK_RAW_HID);
    const rule = `SUBSYSTEM=="hidraw", KERNELS=="*:${model}.*", ENV{BLINKBUS}="1"`;
    const addRule = fixOf({
      text:
        "To see its reports in the system service, put this in /etc/udev/rules.d/70-mine.rules:",
      commands: [rule],
    });
    const cause = `${verdict.cause} Only usb-hid needs it.`;
    return { ...about, ...verdict, ...!inRule && addRule, status: "note", cause };
  });
}

/** Tries each light in sysfs but those of keyboards, which evdev works. */
export function examineLeds(): Finding[] {
  return listFolder(LEDS).filter((name) => !/^input\d+::/.test(name)).map((name) => {
    const color = readAttribute(`${LEDS}/${name}/multi_index`) ? ["multi_intensity"] : [];
    const paths = ["brightness", "trigger", ...color].map((file) => `${LEDS}/${name}/${file}`);
    const about = { subject: `${name} (LED)`, paths: [`${LEDS}/${name}`] };
    const verdict = whyDenied(paths) ?? { status: "ok" };
    if (verdict.status === "ok") return { ...about, ...verdict };
    const cause = `${verdict.cause} Only sysfs-leds needs it.`;
    return { ...about, ...verdict, status: "note", cause };
  });
}

function descriptorOf(node: string): Uint8Array {
  try {
    return Deno.readFileSync(`${HIDRAW}/${node}/device/report_descriptor`);
  } catch {
    return new Uint8Array();
  }
}
