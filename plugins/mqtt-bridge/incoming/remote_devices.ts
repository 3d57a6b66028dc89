import { type DevicePort, type KeyPayload, Problem } from "../../../core/mod.ts";
import type { Context } from "../config.ts";

/** The maximum number of remote devices, across all nodes. */
const MAX_REMOTE_DEVICES = 256;
/**
 * The maximum number of keys that one device may hold. A further press releases the key held
 * longest.
 */
const MAX_HELD_KEYS = 32;

interface RemoteDevice {
  node: string;
  /** The device's registration with the service. Disposing it removes the device. */
  port: DevicePort;
  /**
   * The key that was pressed first comes first. The code of every key of a private device is null,
   * so null may occur repeatedly.
   */
  heldKeys: KeyPayload["code"][];
}

/** Returns the local id of another node's device or light. No local device can have such an id. */
export function remoteId(node: string, id: string): string {
  return `mqtt:${node}:${id}`;
}

/**
 * The input devices of other nodes. This class tracks their held keys, so that every `key.down`
 * that it relays is followed by a `key.up`, even if messages are lost.
 */
export class RemoteDevices {
  #ctx: Context;
  #devices = new Map<string, RemoteDevice>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  /**
   * Adds a node's device to the service, so that it can be bound and shared. Returns its local id.
   */
  register(node: string, device: string, kind: "keyboard" | "mouse"): string {
    const id = remoteId(node, device);
    if (this.#devices.has(id)) return id;
    if (this.#devices.size >= MAX_REMOTE_DEVICES) {
      throw new Problem(429, {
        code: "mqtt-too-many-devices",
        cause: `There are ${MAX_REMOTE_DEVICES} remote devices, which is the limit.`,
        fix: "Receive input from fewer nodes.",
      });
    }
    const port = this.#ctx.devices.add({ id, name: `${device} on ${node}`, kinds: [kind] });
    this.#devices.set(id, { node, port, heldKeys: [] });
    return id;
  }

  /** Relays a press on a registered device. An auto-repeat is ignored unless its key is held. */
  press(key: KeyPayload, time?: number): void {
    const { node, heldKeys } = this.#devices.get(key.device)!;
    if (key.repeat) {
      if (!heldKeys.includes(key.code)) return;
    } else {
      // If the key is already held, its release was lost.
      if (key.code !== null) this.#releaseIfHeld(key.device, key.code);
      if (heldKeys.length >= MAX_HELD_KEYS) this.#releaseIfHeld(key.device, heldKeys[0]);
      heldKeys.push(key.code);
    }
    this.#ctx.relay(node, { type: "key.down", payload: key, time });
  }

  /** Relays a release on a registered device, if the key is held. */
  release({ device, code }: KeyPayload, time?: number): void {
    if (this.#releaseIfHeld(device, code, time)) return;
    // The device may have been shared or made private while the key was down. In that case either
    // the press or the release has the code null.
    if (code === null) this.#releaseKeysOfDevice(device);
    else this.#releaseIfHeld(device, null, time);
  }

  releaseKeysOfNode(node: string): void {
    for (const [id, device] of this.#devices) {
      if (device.node === node) this.#releaseKeysOfDevice(id);
    }
  }

  /** Removes the devices of `node`, or of all nodes, after releasing their keys. */
  remove(node?: string): void {
    for (const [id, device] of this.#devices) {
      if (node !== undefined && device.node !== node) continue;
      this.#releaseKeysOfDevice(id);
      device.port[Symbol.dispose]();
      this.#devices.delete(id);
    }
  }

  #releaseKeysOfDevice(device: string): void {
    const { heldKeys } = this.#devices.get(device)!;
    for (const code of [...heldKeys]) this.#releaseIfHeld(device, code);
  }

  /** Returns whether the key was held. */
  #releaseIfHeld(device: string, code: KeyPayload["code"], time?: number): boolean {
    const { node, heldKeys } = this.#devices.get(device)!;
    const index = heldKeys.indexOf(code);
    if (index === -1) return false;
    heldKeys.splice(index, 1);
    this.#ctx.relay(node, { type: "key.up", payload: { code, device }, time });
    return true;
  }
}
