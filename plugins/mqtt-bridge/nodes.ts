import type { Broker } from "./broker.ts";
import { NODE_NAME } from "./config.ts";
import type { Status } from "./status.ts";
import { topicOf } from "./topics.ts";

/** How many other nodes are listed. */
export const MAX_NODES = 1000;

/** Who else is on the broker, and whether one of them has our name. */
export class Nodes {
  /** Whether another live node has our name. */
  duplicate = false;
  #broker: Broker;
  #name: string;
  #online = new Map<string, boolean>();

  constructor(broker: Broker, name: string) {
    this.#broker = broker;
    this.#name = name;
  }

  get filters(): string[] {
    return [topicOf("+", "status"), topicOf(this.#name, "hello")];
  }

  list(): Status["nodes"] {
    return [...this.#online].map(([name, online]) => ({ name, online }))
      .sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Says that we are online, and asks whoever else has our name to answer. */
  announce(): void {
    this.duplicate = false;
    this.#broker.send(topicOf(this.#name, "hello"), `ask ${this.#broker.instance}`);
    // Last, as aedes does not pass on a retained message that a plain one follows at once.
    this.#broker.send(topicOf(this.#name, "status"), "online", { retain: true });
  }

  /** Takes a node's status. The empty one removes the node. */
  hearStatus(node: string, status: string): void {
    if (node === this.#name) {
      // A namesake has left, or the broker has only now given up on an earlier run of ours.
      if (status === "offline") this.announce();
    } else if (status === "") {
      this.#online.delete(node);
    } else if (NODE_NAME.test(node) && (this.#online.has(node) || this.#online.size < MAX_NODES)) {
      this.#online.set(node, status === "online");
    }
  }

  /** Takes a message that only a node with our name would send. */
  hearHello(text: string): void {
    const [, verb, instance] = /^(ask|answer) (\w+)$/.exec(text) ?? [];
    if (!verb || instance === this.#broker.instance) return;
    this.duplicate = true;
    if (verb === "answer") return;
    this.#broker.send(topicOf(this.#name, "hello"), `answer ${this.#broker.instance}`);
  }

  /** Without a broker, nothing is known. */
  forget(): void {
    this.duplicate = false;
    this.#online.clear();
  }
}
