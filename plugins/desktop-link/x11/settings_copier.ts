import { Buffer } from "node:buffer";
import { messageOf } from "../../../core/mod.ts";
import {
  ALL_DEVICES,
  type Connection,
  waitForReply,
  type XDevice,
  type XInput,
  type Xkb,
  type XkbControls,
} from "./connection.ts";

// Constants of the XInput and XKB extensions.
/**
 * The `XDevice.use` value of an individual keyboard, as opposed to the master keyboard that merges
 * them all.
 */
const XI_SLAVE_KEYBOARD = 4;
const XI_GET_PROPERTY = 59;
const XKB_SET_CONTROLS = 7;
const XKB_REPEAT_KEYS_MASK = 1;
const XKB_PER_KEY_REPEAT_MASK = 2 ** 30;
const XKB_CONTROLS_ENABLED_MASK = 2 ** 31;

/**
 * The `phys` attribute in sysfs says where a device is connected. For every device that the service
 * creates, it starts with this prefix.
 */
const VIRTUAL_DEVICE_PREFIX = "blinkbus/";
/** The `phys` of a virtual copy is this prefix and the real event node's name, such as `event3`. */
const VIRTUAL_COPY_PREFIX = "blinkbus/twin/";

/**
 * Copies X11 keyboard settings to the virtual devices that the service creates.
 *
 * `setxkbmap`, `xmodmap` and `xset` affect only the keyboards that exist when they run. A virtual
 * copy is created later, so without this class a grabbed keyboard would lose its keymap and its
 * repeat rate.
 */
export class SettingsCopier {
  /** The devices that were already handled, as `<X device id>:<sysfs folder>`. X reuses its ids. */
  #handledDevices = new Set<string>();

  constructor(
    readonly connection: Connection,
    readonly xkb: Xkb,
    readonly xinput: XInput,
    readonly display: string,
    readonly log: (message: string) => void,
  ) {}

  /** Copies the settings to each virtual device that has appeared since the last call. */
  async configureNewDevices(): Promise<void> {
    const keyboards = await this.#listKeyboards();
    const presentDevices = new Set<string>();
    for (const { deviceId, name, node } of keyboards) {
      const sysfs = readSysfsDevice(node);
      if (!sysfs?.phys.startsWith(VIRTUAL_DEVICE_PREFIX)) continue;
      const key = `${deviceId}:${sysfs.folder}`;
      presentDevices.add(key);
      if (this.#handledDevices.has(key)) continue;

      // The fallback is the XTEST keyboard, which always exists and so has received every setting.
      const source = keyboards.find((other) => sysfs.phys === VIRTUAL_COPY_PREFIX + other.node) ??
        keyboards.find((other) => other.name.includes("XTEST"));
      if (!source) continue;
      try {
        await this.#copySettings(source.deviceId, deviceId);
        this.log(`Copied the X keyboard settings to the virtual device "${name}".`);
      } catch (error) {
        this.log(
          `Cannot copy the X keyboard settings to the virtual device "${name}", so it has the ` +
            `default layout: ${messageOf(error)}`,
        );
      }
    }
    this.#handledDevices = presentDevices;
  }

  async #listKeyboards(): Promise<(XDevice & { node: string })[]> {
    const devices = await waitForReply<XDevice[]>((done) =>
      this.xinput.XIQueryDevice(ALL_DEVICES, done)
    );
    const keyboards = devices.filter(({ use }) => use === XI_SLAVE_KEYBOARD);
    return await Promise.all(keyboards.map(async (keyboard) => {
      return { ...keyboard, node: await this.#readEventNode(keyboard.deviceId) };
    }));
  }

  /** Returns the name of a device's event node, such as `event3`, or an empty string. */
  async #readEventNode(deviceId: number): Promise<string> {
    const request = Buffer.alloc(24);
    request.writeUInt16LE(deviceId, 4); // deviceid
    request.writeUInt32LE(await this.connection.atom("Device Node"), 8); // property
    request.writeUInt32LE(64, 20); // len, in units of 4 bytes
    const reply = await waitForReply<Buffer>((done) =>
      this.connection.sendRaw(this.xinput.majorOpcode, XI_GET_PROPERTY, request, done)
    ).catch(() => "");
    return /\/dev\/input\/(event\d+)/.exec(String(reply))?.[1] ?? "";
  }

  async #copySettings(sourceId: number, targetId: number): Promise<void> {
    const controls = await waitForReply<XkbControls>((done) =>
      this.xkb.GetControls(sourceId, done)
    );
    await this.#copyKeymap(sourceId, targetId);
    this.#setKeyRepeat(targetId, controls);
  }

  async #copyKeymap(sourceId: number, targetId: number): Promise<void> {
    // xkbcomp is always installed, because an X server cannot load a keymap without it.
    // The script reads the keymap of device $1 on display $0, and loads it into device $2.
    const script = 'xkbcomp -w 0 -i "$1" -xkb "$0" - | xkbcomp -w 0 -i "$2" - "$0"';
    const { success, stderr } = await new Deno.Command("/bin/sh", {
      args: ["-c", script, this.display, String(sourceId), String(targetId)],
    }).output();
    if (success) return;
    const [firstLine] = new TextDecoder().decode(stderr).trim().split("\n");
    throw new Error(firstLine);
  }

  /** Sets whether keys repeat, which keys do, and how fast. */
  #setKeyRepeat(deviceId: number, controls: XkbControls): void {
    // The masks are added because `|` would turn bit 31 into a negative number.
    const changed = XKB_REPEAT_KEYS_MASK + XKB_PER_KEY_REPEAT_MASK + XKB_CONTROLS_ENABLED_MASK;
    const request = Buffer.alloc(100);
    request.writeUInt16LE(deviceId, 4); // deviceSpec
    request.writeUInt32LE(XKB_REPEAT_KEYS_MASK, 24); // affectEnabledControls
    request.writeUInt32LE(controls.enabledControls & XKB_REPEAT_KEYS_MASK, 28); // enabledControls
    request.writeUInt32LE(changed, 32); // changeControls
    request.writeUInt16LE(controls.repeatDelay, 36);
    request.writeUInt16LE(controls.repeatInterval, 38);
    request.set(controls.perKeyRepeat, 68);
    this.connection.sendRaw(this.xkb.majorOpcode, XKB_SET_CONTROLS, request);
  }
}

/** Returns an event node's folder in sysfs and its `phys` attribute, which any user may read. */
function readSysfsDevice(node: string): { folder: string; phys: string } | undefined {
  try {
    const folder = Deno.realPathSync(`/sys/class/input/${node}/device`);
    return { folder, phys: Deno.readTextFileSync(`${folder}/phys`).trim() };
  } catch {
    return undefined;
  }
}
