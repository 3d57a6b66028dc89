import { actionTitle, deviceName, isKeyCode, keyTitle, quote } from "../../../core/panel/mod.ts";
import type { Binding, Config } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { otherLinuxNames } from "../bindings/linux_names.ts";

const VERBS = { hold: "Hold", toggle: "Toggle", switch: "Switch to", oneshot: "Once use" };
const LINUX_NAMES = new Map(otherLinuxNames().map(([name, code]) => [code, name]));

/** An input by its proper name, in words: "Control + J", "Button A", "Dial left". */
export function inputTitle(input: string): string {
  if (input.startsWith("Scan:")) return input === "Scan:*" ? "Any scan" : input;
  return input.replace(/[^+ ]+/g, (name) => {
    const linux = name.startsWith("Linux") && LINUX_NAMES.get(name);
    return keyTitle(linux || name).replace(/^KEY_/, "").replace("BTN", "Button")
      .replace(/[:_-]/g, " ");
  }).replaceAll("+", " + ");
}

/** When a binding applies, if not always. */
export function conditionsOf({ on, held, layer, device, app }: Partial<Binding>): string {
  return [
    on !== "press" && on,
    held && `with ${held} held`,
    layer && `in ${layer}`,
    app && `for ${app}`,
    device && deviceName(device),
  ].filter(Boolean).join(" · ");
}

/** The name for an action of this input. It is public, and a card's number must not be. */
export function nameAfter(input = ""): string {
  return input.replace(/(?<=scan):.*/is, "").match(/[a-z\d]+/gi)?.join("-").slice(0, 80) ??
    "action";
}

/** What an action does, if its name only repeats a key. */
export function titleByEffects(name: string, { actions, bindings }: Config): string | undefined {
  const stems = [name, name.replace(/-\d+$/, "")];
  const isAfterKey = isKeyCode(stems[1]) ||
    bindings.some(({ action, input }) => action === name && stems.includes(nameAfter(input)));
  // Actions may run each other in a circle, so the one that is run goes by its own label.
  const titleOf = (other: string): string =>
    Object.hasOwn(actions, other) ? actions[other].title ?? other : actionTitle(other);
  if (isAfterKey) return actions[name]?.do?.map((effect) => describe(effect, titleOf)).join(", ");
}

/** What an effect does, in a few words. */
export function describe(effect: Effect, titleOf = actionTitle): string {
  switch (effect.type) {
    case "webhook":
      return `${effect.method ?? "POST"} to ${new URL(effect.url).host}`;
    case "command":
    case "launch": {
      const words = effect.argv.map((word) => /^\S+$/.test(word) ? word : `'${word}'`);
      return `${effect.type === "launch" ? "Open" : "$"} ${words.join(" ")}`;
    }
    case "keys":
      return `Send ${effect.keys.replace(/\b(Key|Digit)(?=\w\b)/g, "")}` +
        (effect.mode === "oneshot" ? " with the next key" : "");
    case "text":
      return `Type ${quote(effect.text)}`;
    case "wait":
      return `Wait ${effect.ms} ms`;
    case "signal":
      return `Show ${effect.pattern}`;
    case "cancel":
      return `Cancel the signal ${effect.key}`;
    case "mqtt":
      return `Publish to ${effect.topic}`;
    case "run":
      return `Run ${titleOf(effect.action)}`;
    case "emit":
      return `Emit ${effect.event}`;
    case "layer":
      return `${VERBS[effect.mode ?? "hold"]} the layer ${effect.layer}`;
  }
}
