import { listFolder, readAttribute } from "../../../core/mod.ts";
import type {
  EventNode,
  Guard,
  GuardListener,
  Identity,
  Machine,
  NodeInfo,
  NodeListener,
  OwnNode,
  Range,
} from "../machine.ts";
import { isGrabbed, readNode } from "./event_node.ts";
import {
  FileWatcher,
  IN_ATTRIB,
  IN_CLOSE,
  IN_CREATE,
  IN_DELETE,
  IN_MODIFY,
} from "./file_watcher.ts";
import { startGuard } from "./guard_link.ts";
import { checkAccess, libc, openDevice } from "./libc.ts";
import type { Poller } from "./poller.ts";
import { listNodes } from "./sysfs.ts";
import { createUinput, destroyUinput } from "./uinput.ts";

const ignore = (): void => {};

/** Linux's input devices, through evdev, uinput and sysfs. It needs no udev. */
export class Linux implements Machine, Disposable {
  readonly bootId = readAttribute("/proc/sys/kernel/random/boot_id");
  readonly list = listNodes;
  #poller: Poller;
  #watcher: FileWatcher | undefined;
  /** The descriptors of `findGrabbed`, by `sysPath`. Closing one is a change, so they stay open. */
  #probes = new Map<string, number>();

  constructor(poller: Poller) {
    this.#poller = poller;
  }

  watch(onChange: () => void): Disposable {
    const watchNodes = (): void =>
      watcher.add("/dev/input", IN_CREATE | IN_DELETE | IN_ATTRIB | IN_CLOSE);
    const watcher = this.#watcher = new FileWatcher(this.#poller, () => {
      watchNodes();
      onChange();
    });
    // /dev/input itself comes with the first device and goes with the last.
    watcher.add("/dev", IN_CREATE);
    watchNodes();
    return watcher;
  }

  checkAccess({ path }: NodeInfo): void {
    checkAccess(path);
  }

  open({ path, sysPath }: NodeInfo, listener: NodeListener): EventNode {
    // A light that is set through sysfs wakes no reader, as no report follows.
    for (const light of listFolder(sysPath).filter((name) => name.includes("::"))) {
      this.#watcher?.add(`${sysPath}/${light}/brightness`, IN_MODIFY);
    }
    return readNode(this.#poller, openDevice(path), listener);
  }

  create(light: NodeListener["light"], identity: Identity, ranges: Range[] = []): OwnNode {
    const deaf = { key: ignore, move: ignore, wheel: ignore, lost: ignore, drained: ignore };
    const node = readNode(this.#poller, createUinput(identity, ranges), {
      ...deaf,
      light,
      gone: ignore,
    });
    const held = new DisposableStack();
    held.use(node);
    held.adopt(node.descriptor, destroyUinput);
    return { ...node, [Symbol.dispose]: () => held.dispose() };
  }

  findGrabbed(nodes: NodeInfo[]): NodeInfo[] {
    for (const [sysPath, descriptor] of this.#probes) {
      if (nodes.some((node) => node.sysPath === sysPath)) continue;
      this.#probes.delete(sysPath);
      libc().close(descriptor);
    }
    return nodes.filter(({ path, sysPath }) => {
      try {
        return isGrabbed(this.#probes.getOrInsertComputed(sysPath, () => openDevice(path)));
      } catch {
        return false;
      }
    });
  }

  startGuard(listener: GuardListener): Guard {
    return startGuard(this.#poller, listener);
  }

  [Symbol.dispose](): void {
    this.findGrabbed([]);
  }
}
