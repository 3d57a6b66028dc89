import {
  causeAndFix,
  codeOfLinuxKey,
  type DevicePort,
  inputsOfAbsolute,
  inputsOfRelative,
  inputsOfSwitch,
} from "../../../core/mod.ts";
import { adviseOn } from "../advice.ts";
import { controlAxesOf } from "./controls.ts";
import type { Hardware } from "../discovery/hardware.ts";
import { describe, type DriverParts, InputDevice } from "./input_device.ts";
import type { Identity } from "../machine.ts";
import { hatKeyOf, isHatAxis } from "./records.ts";

/**
 * A device that is no keyboard or mouse. It is listed, but open only while it is needed or grabbed,
 * as an open gamepad stays awake and wakes us at every tremble.
 */
export class OnDemandDevice implements Disposable {
  /** It, while it is open. */
  device: InputDevice | undefined;
  #parts: DriverParts;
  #port: DevicePort;
  #needed = false;
  #grabbed = false;
  #error: string | undefined;

  constructor(parts: DriverParts, readonly id: string, readonly hardware: Hardware) {
    this.#parts = parts;
    this.#port = parts.ctx.devices.add({
      id,
      ...describe(hardware),
      inputs: [...new Set(hardware.nodes.flatMap(inputsOf))],
      need: (needed) => this.#change(this.#needed = needed),
      grab: (wanted) => {
        this.#change(this.#grabbed = wanted);
        this.device?.grab.want(wanted);
      },
    });
  }

  /** Opens or closes it, as is now wanted. */
  follow(): void {
    if (!this.#needed && !this.#grabbed) return this.#close();
    if (this.device && !this.device.closed) return;
    try {
      for (const node of this.hardware.nodes) this.#parts.machine.checkAccess(node);
      this.device = new InputDevice(this.#parts, this.id, this.hardware, this.#port);
      this.#port.update({ open: true, error: this.#error = undefined });
      this.device.grab.want(this.#grabbed);
    } catch (cause) {
      const error = causeAndFix(adviseOn(cause));
      if (error !== this.#error) this.#port.update({ open: false, error: this.#error = error });
    }
  }

  [Symbol.dispose](): void {
    this.device?.[Symbol.dispose]();
    this.#port[Symbol.dispose]();
  }

  /** Closing waits for the next scan: the need may end in the middle of a read, or soon return. */
  #change(wanted: boolean): void {
    if (wanted) this.follow();
    this.#parts.onChange();
  }

  #close(): void {
    if (!this.device && !this.#error) return;
    for (const source of this.device?.sources ?? []) source.release();
    this.device?.[Symbol.dispose]();
    this.device = this.#error = undefined;
    this.#port.update({ open: false, error: undefined, notice: undefined });
  }
}

function inputsOf(node: Identity): string[] {
  const absolute = controlAxesOf(node, false);
  const hats = absolute.filter(isHatAxis).flatMap((axis) =>
    [-1, 1].map((way) => hatKeyOf(axis, way))
  );
  return [
    ...[...node.keys, ...hats].map(codeOfLinuxKey),
    ...node.axes.flatMap(inputsOfRelative),
    ...absolute.filter((axis) => !isHatAxis(axis)).flatMap(inputsOfAbsolute),
    ...node.switches.flatMap(inputsOfSwitch),
  ];
}
