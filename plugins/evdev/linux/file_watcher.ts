import { checkResult, cString, DESCRIPTOR_FLAGS, libc } from "./libc.ts";
import type { Poller } from "./poller.ts";

export const IN_MODIFY = 0x2;
export const IN_ATTRIB = 0x4;
export const IN_CLOSE = 0x18;
export const IN_CREATE = 0x100;
export const IN_DELETE = 0x200;

const READ_BYTES = 4096;

/** Watches files with inotify. It reports that something has changed, but not what. */
export class FileWatcher implements Disposable {
  #descriptor = checkResult(libc().inotify_init1(DESCRIPTOR_FLAGS), "start", "inotify");
  #registration: Disposable;

  constructor(poller: Poller, onChange: () => void) {
    const discarded = new Uint8Array(READ_BYTES);
    this.#registration = poller.adopt(this.#descriptor, () => {
      const length = libc().read(this.#descriptor, discarded, BigInt(discarded.length));
      if (length > 0) onChange();
    });
  }

  /**
   * Watches `path` for the `IN_*` events in `mask` until it is deleted. A missing path is ignored.
   */
  add(path: string, mask: number): void {
    libc().inotify_add_watch(this.#descriptor, cString(path), mask);
  }

  [Symbol.dispose](): void {
    this.#registration[Symbol.dispose]();
  }
}
