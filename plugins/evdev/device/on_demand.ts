import {
  causeAndFix,
  codeOfLinuxKey,
  type DevicePort,
  inputsOfAbsolute,
  inputsOfRelative,
  inputsOfSwitch,
} from "../../../core/mod.ts";
import { detailsOfOpenError } from "../advice.ts";
import type { Hardware } from "../discovery/hardware.ts";
import type { NodeIdentity } from "../machine.ts";
import { controlAxesOf } from "./controls.ts";
import { hatKeyOf, isHatAxis } from "./hats.ts";
import { describeHardware, type DriverParts, InputDevice } from "./input_device.ts";

/**
 * A device that is not a keyboard or a mouse, such as a gamepad or a lid switch. It is always
 * listed, but is open only while a plugin needs its input or wants it grabbed. An open gamepad
 * cannot go to sleep, and its jitter would keep waking the service.
 */
export class OnDemandDevice implements Disposable {
  /** The open device, or undefined while it is closed. */
  device: InputDevice | undefined;
  #parts: DriverParts;
  #port: DevicePort;
  #inputNeeded = false;
  #grabWanted = false;
  /** Why the last attempt to open the device failed. */
  #error: string | undefined;

  constructor(parts: DriverParts, readonly id: string, readonly hardware: Hardware) {
    this.#parts = parts;
    this.#port = parts.ctx.devices.add({
      id,
      ...describeHardware(hardware),
      inputs: [...new Set(hardware.nodes.flatMap(inputsOf))],
      need: (needed) => {
        this.#inputNeeded = needed;
        this.#handleDemand(needed);
      },
      grab: (wanted) => {
        this.#grabWanted = wanted;
        this.#handleDemand(wanted);
        this.device?.grab.setWanted(wanted);
      },
    });
  }

  /** Opens the device if a plugin needs its input or wants it grabbed, and closes it otherwise. */
  openOrClose(): void {
    if (!this.#inputNeeded && !this.#grabWanted) this.#close();
    else if (!this.device || this.device.closed) this.#open();
  }

  [Symbol.dispose](): void {
    this.device?.[Symbol.dispose]();
    this.#port[Symbol.dispose]();
  }

  /**
   * Opens the device at once, but leaves closing to the driver's next refresh. The demand may end
   * in the middle of a read, or may soon return.
   */
  #handleDemand(inDemand: boolean): void {
    if (inDemand) this.openOrClose();
    this.#parts.requestRefresh();
  }

  #open(): void {
    try {
      for (const node of this.hardware.nodes) this.#parts.machine.checkAccess(node);
      this.device = new InputDevice(this.#parts, this.id, this.hardware, this.#port);
      this.#error = undefined;
      this.#port.update({ open: true, error: undefined });
      this.device.grab.setWanted(this.#grabWanted);
    } catch (cause) {
      const error = causeAndFix(detailsOfOpenError(cause));
      if (error === this.#error) return;
      this.#error = error;
      this.#port.update({ open: false, error });
    }
  }

  #close(): void {
    if (!this.device && !this.#error) return;
    // The device stays in the device list, so the core will not release the held keys by itself.
    for (const node of this.device?.nodes ?? []) node.releaseAll();
    this.device?.[Symbol.dispose]();
    this.device = undefined;
    this.#error = undefined;
    this.#port.update({ open: false, error: undefined, notice: undefined });
  }
}

/** Returns the names of all inputs that a node can produce. */
function inputsOf(node: NodeIdentity): string[] {
  const isKeyboard = false;
  const controlAxes = controlAxesOf(node, isKeyboard);
  const hatAxes = controlAxes.filter(isHatAxis);
  const otherAxes = controlAxes.filter((axis) => !isHatAxis(axis));
  const hatKeys = hatAxes.flatMap((axis) => [hatKeyOf(axis, -1), hatKeyOf(axis, 1)]);
  return [
    ...[...node.keys, ...hatKeys].map(codeOfLinuxKey),
    ...node.axes.flatMap(inputsOfRelative),
    ...otherAxes.flatMap(inputsOfAbsolute),
    ...node.switches.flatMap(inputsOfSwitch),
  ];
}
