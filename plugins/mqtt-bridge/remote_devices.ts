import { type DevicePort, type KeyPayload, Problem } from "../../core/mod.ts";
import type { Context } from "./config.ts";

/** How many devices of other nodes there may be. */
export const MAX_REMOTE_DEVICES = 256;
/** How many keys one of them may hold. Past it, the longest held is released. */
export const MAX_HELD_KEYS = 32;

interface RemoteDevice {
  node: string;
  port: DevicePort;
  /** A private device's keys are all null, so one may be here several times. */
  held: KeyPayload["code"][];
}

/** The id that a node's device has here, which no local device can have. */
export function remoteId(node: string, id: string): string {
  return `mqtt:${node}:${id}`;
}

/** Other nodes' input devices. Every key that goes down here comes up here, whatever is lost. */
export class RemoteDevices {
  #ctx: Context;
  #devices = new Map<string, RemoteDevice>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  /** Lists a node's device among ours, so that it can be bound and shared, and gives its id here. */
  adopt(node: string, device: string, kind: "keyboard" | "mouse"): string {
    const id = remoteId(node, device);
    if (this.#devices.has(id)) return id;
    if (this.#devices.size >= MAX_REMOTE_DEVICES) {
      throw new Problem(429, `There are ${MAX_REMOTE_DEVICES} remote devices, which is the limit.`);
    }
    const port = this.#ctx.devices.add({ id, name: `${device} on ${node}`, kinds: [kind] });
    this.#devices.set(id, { node, port, held: [] });
    return id;
  }

  /** Relays a press on an adopted device. A repeat counts only if its press did. */
  press(key: KeyPayload, time?: number): void {
    const { node, held } = this.#devices.get(key.device)!;
    if (key.repeat) {
      if (!held.includes(key.code)) return;
    } else {
      if (key.code !== null) this.#lift(key.device, key.code);
      if (held.length >= MAX_HELD_KEYS) this.#lift(key.device, held[0]);
      held.push(key.code);
    }
    this.#ctx.relay(node, { type: "key.down", payload: key, time });
  }

  /** Relays a release on an adopted device, if the key is held. */
  release({ device, code }: KeyPayload, time?: number): void {
    if (this.#lift(device, code, time)) return;
    // The device may have been shared, or made private, while the key was down.
    if (code === null) this.#liftAll(device);
    else this.#lift(device, null, time);
  }

  /** Releases the keys of one node's devices. */
  releaseAll(node: string): void {
    for (const [id, device] of this.#devices) if (device.node === node) this.#liftAll(id);
  }

  /** Releases the keys of one node's devices, or of all, and removes the devices. */
  remove(node?: string): void {
    for (const [id, device] of this.#devices) {
      if (node !== undefined && device.node !== node) continue;
      this.#liftAll(id);
      device.port[Symbol.dispose]();
      this.#devices.delete(id);
    }
  }

  #liftAll(device: string): void {
    for (const code of [...this.#devices.get(device)!.held]) this.#lift(device, code);
  }

  #lift(device: string, code: KeyPayload["code"], time?: number): boolean {
    const { node, held } = this.#devices.get(device)!;
    if (!held.includes(code)) return false;
    held.splice(held.indexOf(code), 1);
    this.#ctx.relay(node, { type: "key.up", payload: { code, device }, time });
    return true;
  }
}
