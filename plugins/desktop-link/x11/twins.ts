import { Buffer } from "node:buffer";
import { messageOf } from "../../../core/mod.ts";
import {
  answerOf,
  type Connection,
  type XDevice,
  type XInput,
  type Xkb,
  type XkbControls,
} from "./connection.ts";

const SLAVE_KEYBOARD = 4;
const XI_GET_PROPERTY = 59;
const XKB_SET_CONTROLS = 7;
const [REPEAT_KEYS, PER_KEY_REPEAT, CONTROLS_ENABLED] = [1, 2 ** 30, 2 ** 31];

/**
 * `setxkbmap`, `xmodmap` and `xset` reach only the keyboards that are there at the time. This gives
 * each keyboard that the service makes later the settings of the one that it stands for.
 */
export class Twins {
  /** The devices that have been given their settings, by folder in sysfs. */
  #equipped = new Set<string>();

  constructor(
    readonly x: Connection,
    readonly xkb: Xkb,
    readonly xinput: XInput,
    readonly display: string,
    readonly log: (message: string) => void,
  ) {}

  /** Equips the service's keyboards that are new. */
  async equip(): Promise<void> {
    const devices = await answerOf<XDevice[]>(
      (done) => this.xinput.XIQueryDevice(0, done),
    );
    const keyboards = await Promise.all(
      devices.filter(({ use }) => use === SLAVE_KEYBOARD)
        .map(async (device) => ({ ...device, node: await this.#nodeOf(device.deviceId) })),
    );
    const present = new Set<string>();
    for (const { deviceId, name, node } of keyboards) {
      const [folder, phys] = describe(node);
      if (!phys?.startsWith("blinkbus/")) continue;
      present.add(`${deviceId}:${folder}`);
      if (this.#equipped.has(`${deviceId}:${folder}`)) continue;
      // The XTEST keyboard is always there, so it has had every setting.
      const model = keyboards.find(({ node }) => phys === `blinkbus/twin/${node}`) ??
        keyboards.find(({ name }) => name.includes("XTEST"));
      if (!model) continue;
      await this.#copy(model.deviceId, deviceId).then(
        () => this.log(`Gave our virtual "${name}" its X settings.`),
        (error) => this.log(`Our virtual "${name}" has X's default layout: ${messageOf(error)}`),
      );
    }
    this.#equipped = present;
  }

  /** The name of a device's event node; empty if it has none. */
  async #nodeOf(device: number): Promise<string> {
    const request = Buffer.alloc(24);
    request.writeUInt16LE(device, 4);
    request.writeUInt32LE(await this.x.atom("Device Node"), 8);
    request.writeUInt32LE(64, 20);
    const reply = await answerOf<Buffer>((done) =>
      this.x.send(this.xinput.majorOpcode, XI_GET_PROPERTY, request, done)
    ).catch(() => "");
    return /\/dev\/input\/(event\d+)/.exec(String(reply))?.[1] ?? "";
  }

  async #copy(from: number, to: number): Promise<void> {
    const controls = await answerOf<XkbControls>((done) => this.xkb.GetControls(from, done));
    // xkbcomp comes with every X server, which cannot load a keymap without it.
    const script = 'xkbcomp -w 0 -i "$1" -xkb "$0" - | xkbcomp -w 0 -i "$2" - "$0"';
    const { success, stderr } = await new Deno.Command("/bin/sh", {
      args: ["-c", script, this.display, String(from), String(to)],
    }).output();
    if (!success) throw new Error(new TextDecoder().decode(stderr).trim().split("\n")[0]);

    const request = Buffer.alloc(100);
    request.writeUInt16LE(to, 4);
    request.writeUInt32LE(REPEAT_KEYS, 24);
    request.writeUInt32LE(controls.enabledControls & REPEAT_KEYS, 28);
    request.writeUInt32LE(REPEAT_KEYS + PER_KEY_REPEAT + CONTROLS_ENABLED, 32);
    request.writeUInt16LE(controls.repeatDelay, 36);
    request.writeUInt16LE(controls.repeatInterval, 38);
    request.set(controls.perKeyRepeat, 68);
    this.x.send(this.xkb.majorOpcode, XKB_SET_CONTROLS, request);
  }
}

/** An event node's folder in sysfs and its `phys`, which anyone may read. */
function describe(node: string): [folder?: string, phys?: string] {
  try {
    const folder = Deno.realPathSync(`/sys/class/input/${node}/device`);
    return [folder, Deno.readTextFileSync(`${folder}/phys`).trim()];
  } catch {
    return [];
  }
}
