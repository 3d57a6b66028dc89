import { Problem } from "../../core/mod.ts";

/** Returns the topic `blinkbus/<node>/<rest>`. A node is one blinkbus service on the broker. */
export function topicOf(node: string, rest: string): string {
  return `blinkbus/${node}/${rest}`;
}

/**
 * Percent-encodes `name` for use in a topic. A broker disconnects a client that publishes to a
 * topic with a wildcard or a control character.
 */
export function encodeName(name: string): string {
  // `+` and `#` are the wildcards. `\p{C}` matches control characters and other invisible ones.
  return name.toWellFormed().replace(/[%+#\p{C}]/gu, encodeURIComponent);
}

/**
 * Splits `blinkbus/<node>/<kind>/<rest>` into its parts, and percent-decodes `rest`. `kind` is the
 * category of the message, such as `events`, `commands` or `status`. For example,
 * `blinkbus/desk/events/key.down` has the node `desk`, the kind `events` and the rest `key.down`.
 */
export function parseTopic(topic: string): { node: string; kind: string; rest: string } {
  const [, node = "", kind = "", ...rest] = topic.split("/");
  try {
    return { node, kind, rest: decodeURIComponent(rest.join("/")) };
  } catch {
    throw new Problem(400, {
      code: "mqtt-topic-malformed",
      cause: "The topic has invalid percent-encoding.",
      fix: 'Write "%" in a topic as "%25".',
    });
  }
}

/**
 * Whether `topic` matches `filter`. The parts between slashes are called levels. In a filter, `+`
 * matches exactly one level, and a final `#` matches zero or more levels. For example, `a/+/#`
 * matches both `a/b` and `a/b/c/d`.
 */
export function matchesFilter(filter: string, topic: string): boolean {
  const filterLevels = filter.split("/");
  const topicLevels = topic.split("/");
  if (filterLevels.at(-1) === "#") {
    filterLevels.pop();
    if (topicLevels.length < filterLevels.length) return false;
  } else if (topicLevels.length !== filterLevels.length) {
    return false;
  }
  return filterLevels.every((level, index) => level === "+" || level === topicLevels[index]);
}
