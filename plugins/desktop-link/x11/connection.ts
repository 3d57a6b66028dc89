import { Buffer } from "node:buffer";
import type { EventEmitter } from "node:events";
import x11 from "x11";
import { messageOf } from "../../../core/mod.ts";

type Callback<T> = (error: Error | null | undefined, value: T) => unknown;

/** The parts of the `x11` package's client that this plugin uses. The package has no types. */
interface Client extends EventEmitter {
  atoms: Record<string, number>;
  atom_names: object;
  seq_num: number;
  replies: Record<number, [(reply: Buffer) => Buffer, Callback<Buffer>]>;
  pack_stream: { put(request: Buffer): void; submit(hasReply?: boolean): void };
  require<Extension>(name: string, done: Callback<Extension>): void;
  terminate(): void;
  InternAtom(onlyIfExists: boolean, name: string, done: Callback<number>): void;
  GetAtomName(atom: number, done: Callback<string>): void;
  ChangeWindowAttributes(window: number, values: { eventMask: number }): void;
  GetProperty(
    shouldDelete: 0,
    window: number,
    property: number,
    type: 0,
    offset: 0,
    /** In units of 4 bytes. */
    maxWords: number,
    done: Callback<{ data: Buffer }>,
  ): void;
}

/** The keyboard extension, which handles layouts and key repeat. */
export interface Xkb {
  majorOpcode: number;
  SelectEvents(
    device: number,
    eventMask: number,
    clear: 0,
    selectAll: 0,
    affectMap: 0,
    map: 0,
    details: { stateNotify: [number, number] },
  ): void;
  GetState(device: number, done: Callback<{ group: number }>): void;
  GetControls(device: number, done: Callback<XkbControls>): void;
}

export interface XkbControls {
  repeatDelay: number;
  repeatInterval: number;
  enabledControls: number;
  perKeyRepeat: number[];
}

/** The input extension, which lists devices and reports when they are added or removed. */
export interface XInput {
  majorOpcode: number;
  XISelectEvents(window: number, masks: { deviceId: number; mask: string[] }): void;
  XIQueryDevice(device: typeof ALL_DEVICES, done: Callback<XDevice[]>): void;
}

export interface XDevice {
  deviceId: number;
  /** The kind of device, such as a master pointer or a slave keyboard. */
  use: number;
  name: string;
}

/** The XInput device id that stands for every device. */
export const ALL_DEVICES = 0;

/** A longer property is truncated. */
const MAX_PROPERTY_BYTES = 4096;

/** Makes a request that takes a callback, and returns a promise of its reply. */
export function waitForReply<T>(request: (done: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    request((error, value) => {
      if (error) reject(error);
      else resolve(value);
      // Unless the callback returns true, the package also emits the error as an event.
      return true;
    });
  });
}

/** A connection to an X server. */
export class Connection implements Disposable {
  /** Rejects when the server closes the connection. */
  readonly closed: Promise<never>;

  static async open(display: string): Promise<Connection> {
    const { client, screen } = await waitForReply<{ client: Client; screen: { root: number }[] }>(
      (done) => x11.createClient({ display, shm: false }, done).on("error", done),
    ).catch((error) => {
      throw new Error(`Cannot reach the X server ${display}: ${messageOf(error).trim()}.`);
    });
    return new Connection(client, screen[0].root);
  }

  /** `root` is the id of the first screen's root window. */
  private constructor(readonly client: Client, readonly root: number) {
    // The package shares one atom cache among all connections, but atoms differ between servers.
    client.atoms = {};
    client.atom_names = {};
    this.closed = new Promise((_, reject) =>
      client.on("end", () => reject(new Error("The X server has ended.")))
    );
    // This prevents an unhandled rejection while nobody is awaiting the promise.
    this.closed.catch(() => {});
  }

  extension<Extension>(name: "xkb" | "xinput"): Promise<Extension> {
    return waitForReply((done) => this.client.require(name, done));
  }

  /** Returns the atom for `name`, which is the number by which the server knows that string. */
  atom(name: string): Promise<number> {
    return waitForReply((done) => this.client.InternAtom(false, name, done));
  }

  /** Returns the bytes of a window's property, or no bytes if either does not exist. */
  async property(window: number, name: string): Promise<Buffer> {
    const atom = await this.atom(name);
    try {
      const { data } = await waitForReply<{ data: Buffer }>((done) =>
        this.client.GetProperty(0, window, atom, 0, 0, MAX_PROPERTY_BYTES / 4, done)
      );
      return data;
    } catch {
      return Buffer.alloc(0);
    }
  }

  /**
   * Sends an extension request that the package does not implement. This method fills in the first
   * 4 bytes of `request` with the opcodes and the length. `done` receives the reply without its
   * first 8 bytes.
   */
  sendRaw(
    majorOpcode: number,
    minorOpcode: number,
    request: Buffer,
    done?: Callback<Buffer>,
  ): void {
    const { client } = this;
    request.set([majorOpcode, minorOpcode]);
    request.writeUInt16LE(request.length / 4, 2); // length, in units of 4 bytes
    client.seq_num++;
    client.pack_stream.put(request);
    if (done) client.replies[client.seq_num] = [(reply) => reply, done];
    client.pack_stream.submit(done !== undefined);
  }

  [Symbol.dispose](): void {
    this.client.terminate();
  }
}
