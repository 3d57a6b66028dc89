import { Problem } from "../../core/mod.ts";

/** The topic `blinkbus/<node>/<rest>`. */
export function topicOf(node: string, rest: string): string {
  return `blinkbus/${node}/${rest}`;
}

/** `name` as part of a topic. A broker hangs up on a wildcard or a control character. */
export function encodeName(name: string): string {
  return name.toWellFormed().replace(/[%+#\p{C}]/gu, encodeURIComponent);
}

/** The parts of `blinkbus/<node>/<kind>/<rest>`, with what `encodeName` did undone. */
export function parseTopic(topic: string): { node: string; kind: string; rest: string } {
  const [, node = "", kind = "", ...rest] = topic.split("/");
  try {
    return { node, kind, rest: decodeURIComponent(rest.join("/")) };
  } catch {
    throw new Problem(400, 'Write "%" in a topic as "%25".');
  }
}

/** Whether a subscription to `filter` brings the messages on `topic`. */
export function covers(filter: string, topic: string): boolean {
  const [wanted, levels] = [filter.split("/"), topic.split("/")];
  const isOpen = wanted.at(-1) === "#";
  if (isOpen) wanted.pop();
  return (isOpen ? levels.length >= wanted.length : levels.length === wanted.length) &&
    wanted.every((level, index) => level === "+" || level === levels[index]);
}
