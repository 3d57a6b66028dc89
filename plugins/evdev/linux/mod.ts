import { listFolder, readAttribute } from "../../../core/mod.ts";
import type {
  AxisRange,
  EventNode,
  Machine,
  NodeIdentity,
  NodeInfo,
  NodeListener,
  UinputNode,
  WatchdogEvent,
  WatchdogProcess,
} from "../machine.ts";
import { createEventNode, isGrabbed } from "./event_node.ts";
import {
  FileWatcher,
  IN_ATTRIB,
  IN_CLOSE,
  IN_CREATE,
  IN_DELETE,
  IN_MODIFY,
} from "./file_watcher.ts";
import { checkAccess, libc, openDevice } from "./libc.ts";
import type { Poller } from "./poller.ts";
import { listNodes } from "./sysfs.ts";
import { createUinput, destroyUinput } from "./uinput.ts";
import { startWatchdogProcess } from "./watchdog_process.ts";

const NODE_CHANGES = IN_CREATE | IN_DELETE | IN_ATTRIB | IN_CLOSE;

const ignore = (): void => {};

/** Implements {@linkcode Machine} with evdev, uinput, sysfs and inotify. It does not need udev. */
export class LinuxMachine implements Machine, Disposable {
  readonly bootId = readAttribute("/proc/sys/kernel/random/boot_id");
  readonly list = listNodes;
  #poller: Poller;
  #watcher: FileWatcher | undefined;
  /**
   * The descriptors that `findGrabbed` tests, indexed by `sysPath`. They stay open between calls,
   * because closing one would trigger `#watcher`, which leads to another call of `findGrabbed`.
   */
  #probes = new Map<string, number>();

  constructor(poller: Poller) {
    this.#poller = poller;
  }

  watch(onChange: () => void): Disposable {
    // The folder /dev/input is created with the first device and removed with the last. So /dev is
    // watched too, and the watch on /dev/input is renewed after every change.
    const watcher = new FileWatcher(this.#poller, () => {
      watcher.add("/dev/input", NODE_CHANGES);
      onChange();
    });
    this.#watcher = watcher;
    watcher.add("/dev", IN_CREATE);
    watcher.add("/dev/input", NODE_CHANGES);
    return watcher;
  }

  checkAccess({ path }: NodeInfo): void {
    checkAccess(path);
  }

  open({ path, sysPath }: NodeInfo, listener: NodeListener): EventNode {
    // Setting a light through sysfs sends nothing to the programs that read the event node.
    // The lights' folders, which have names like `input3::capslock`, are watched instead.
    const lightFolders = listFolder(sysPath).filter((name) => name.includes("::"));
    for (const folder of lightFolders) {
      this.#watcher?.add(`${sysPath}/${folder}/brightness`, IN_MODIFY);
    }
    return createEventNode(this.#poller, openDevice(path), listener);
  }

  create(
    onLight: NodeListener["light"],
    identity: NodeIdentity,
    ranges: AxisRange[] = [],
  ): UinputNode {
    const node = createEventNode(this.#poller, createUinput(identity, ranges), {
      light: onLight,
      key: ignore,
      move: ignore,
      wheel: ignore,
      lost: ignore,
      drained: ignore,
      unplugged: ignore,
    });
    // Disposal runs in reverse order. It destroys the device, and then closes the descriptor.
    const resources = new DisposableStack();
    resources.use(node);
    resources.adopt(node.descriptor, destroyUinput);
    return { ...node, [Symbol.dispose]: () => resources.dispose() };
  }

  findGrabbed(nodes: NodeInfo[]): NodeInfo[] {
    this.#closeProbesExcept(nodes);
    return nodes.filter(({ path, sysPath }) => {
      try {
        const descriptor = this.#probes.getOrInsertComputed(sysPath, () => openDevice(path));
        return isGrabbed(descriptor);
      } catch {
        return false;
      }
    });
  }

  startWatchdog(onEvent: (event: WatchdogEvent) => void): WatchdogProcess {
    return startWatchdogProcess(this.#poller, onEvent);
  }

  [Symbol.dispose](): void {
    this.#closeProbesExcept([]);
  }

  #closeProbesExcept(nodes: NodeInfo[]): void {
    for (const [sysPath, descriptor] of this.#probes) {
      if (nodes.some((node) => node.sysPath === sysPath)) continue;
      this.#probes.delete(sysPath);
      libc().close(descriptor);
    }
  }
}
