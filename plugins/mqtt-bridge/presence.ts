import type { Status } from "./api.ts";
import { NODE_NAME } from "./config.ts";
import type { BrokerConnection } from "./connection/connection.ts";
import { topicOf } from "./topics.ts";

/** How many other nodes are tracked. */
export const MAX_NODES = 1000;

/**
 * Tracks which other nodes are online, from their retained `status` messages.
 *
 * It also detects a second node with our name. On connecting, a node publishes `ask <run id>` to
 * `blinkbus/<its name>/hello`. Any other node with that name replies `answer <run id>`, and so both
 * learn of the conflict.
 */
export class Presence {
  /** Whether another live node has our name. */
  hasDuplicateName = false;
  #connection: BrokerConnection;
  #ownName: string;
  #isOnlineByNode = new Map<string, boolean>();

  constructor(connection: BrokerConnection, ownName: string) {
    this.#connection = connection;
    this.#ownName = ownName;
  }

  /** The topic filters that this class needs a subscription to. */
  get filters(): string[] {
    return [topicOf("+", "status"), topicOf(this.#ownName, "hello")];
  }

  /** Lists the other nodes, sorted by name. */
  list(): Status["nodes"] {
    return [...this.#isOnlineByNode].map(([name, online]) => ({ name, online }))
      .sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Publishes the status `online`, and asks any other node with our name to answer. */
  announce(): void {
    this.hasDuplicateName = false;
    this.#publishHello("ask");
    // The status goes last. The aedes broker fails to deliver a retained message if a message
    // without the retain flag follows immediately.
    this.#connection.publish(topicOf(this.#ownName, "status"), "online", { retain: true });
  }

  /** Handles a node's `status` message. An empty message removes the node from the list. */
  handleStatus(node: string, status: string): void {
    if (node === this.#ownName) {
      // We are online, so `offline` is from a node with our name that has left, or is the delayed
      // "last will" that the broker publishes for our lost previous connection. That message has
      // replaced our retained status, so announce again.
      if (status === "offline") this.announce();
      return;
    }
    if (status === "") {
      this.#isOnlineByNode.delete(node);
      return;
    }
    const hasRoom = this.#isOnlineByNode.has(node) || this.#isOnlineByNode.size < MAX_NODES;
    if (NODE_NAME.test(node) && hasRoom) this.#isOnlineByNode.set(node, status === "online");
  }

  /** Handles a message on our `hello` topic, to which only nodes with our name publish. */
  handleHello(text: string): void {
    const [, verb, runId] = /^(ask|answer) (\w+)$/.exec(text) ?? [];
    if (!verb || runId === this.#connection.runId) return;
    this.hasDuplicateName = true;
    if (verb === "ask") this.#publishHello("answer");
  }

  /** Forgets all nodes, because their status is unknown while we are disconnected. */
  clear(): void {
    this.hasDuplicateName = false;
    this.#isOnlineByNode.clear();
  }

  #publishHello(verb: "ask" | "answer"): void {
    this.#connection.publish(topicOf(this.#ownName, "hello"), `${verb} ${this.#connection.runId}`);
  }
}
