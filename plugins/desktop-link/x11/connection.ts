import { Buffer } from "node:buffer";
import type { EventEmitter } from "node:events";
import x11 from "x11";
import { messageOf } from "../../../core/mod.ts";

type Callback<T> = (error: Error | null | undefined, value: T) => unknown;

/** What we use of the `x11` package, which has no types. */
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
  GetProperty(...request: [0, number, number, 0, 0, number, Callback<{ data: Buffer }>]): void;
}

export interface Xkb {
  majorOpcode: number;
  SelectEvents(...request: [number, number, 0, 0, 0, 0, { stateNotify: [number, number] }]): void;
  GetState(device: number, done: Callback<{ group: number }>): void;
  GetControls(device: number, done: Callback<XkbControls>): void;
}

export interface XkbControls {
  repeatDelay: number;
  repeatInterval: number;
  enabledControls: number;
  perKeyRepeat: number[];
}

export interface XInput {
  majorOpcode: number;
  XISelectEvents(window: number, masks: { deviceId: number; mask: string[] }): void;
  XIQueryDevice(device: 0, done: Callback<XDevice[]>): void;
}

export interface XDevice {
  deviceId: number;
  use: number;
  name: string;
}

/** The most bytes that are read of a property. */
const MAX_PROPERTY_BYTES = 4096;

/** The answer to a request that takes a callback. */
export function answerOf<T>(request: (done: Callback<T>) => void): Promise<T> {
  // The package emits an error as an event too, unless the callback gives true.
  return new Promise((resolve, reject) =>
    request((error, value) => (error ? reject(error) : resolve(value), true))
  );
}

/** A connection to an X server. */
export class Connection implements Disposable {
  /** Rejects when the server has gone. */
  readonly closed: Promise<never>;

  static async open(display: string): Promise<Connection> {
    const { client, screen } = await answerOf<{ client: Client; screen: { root: number }[] }>(
      (done) => x11.createClient({ display, shm: false }, done).on("error", done),
    ).catch((error) => {
      throw new Error(`Cannot reach the X server ${display}: ${messageOf(error).trim()}.`);
    });
    return new Connection(client, screen[0].root);
  }

  private constructor(readonly client: Client, readonly root: number) {
    // The package shares one cache of atoms among all servers.
    client.atoms = {};
    client.atom_names = {};
    this.closed = new Promise((_, reject) =>
      client.on("end", () => reject(new Error("The X server has ended.")))
    );
    this.closed.catch(() => {});
  }

  extension<Extension>(name: "xkb" | "xinput"): Promise<Extension> {
    return answerOf((done) => this.client.require(name, done));
  }

  atom(name: string): Promise<number> {
    return answerOf((done) => this.client.InternAtom(false, name, done));
  }

  /** A property's bytes; none if it or its window is missing. */
  async property(window: number, name: string): Promise<Buffer> {
    const atom = await this.atom(name);
    return await answerOf<{ data: Buffer }>((done) =>
      this.client.GetProperty(0, window, atom, 0, 0, MAX_PROPERTY_BYTES / 4, done)
    ).then(({ data }) => data, () => Buffer.alloc(0));
  }

  /** Sends an extension's request that the package lacks. `done` gets the reply from byte 8. */
  send(major: number, minor: number, request: Buffer, done?: Callback<Buffer>): void {
    const { client } = this;
    request.set([major, minor]);
    request.writeUInt16LE(request.length / 4, 2);
    client.seq_num++;
    client.pack_stream.put(request);
    if (done) client.replies[client.seq_num] = [(reply) => reply, done];
    client.pack_stream.submit(done !== undefined);
  }

  [Symbol.dispose](): void {
    this.client.terminate();
  }
}
