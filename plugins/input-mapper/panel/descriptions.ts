import { actionTitle, deviceName, isKeyCode, keyTitle, quote } from "../../../core/panel/mod.ts";
import type { Binding, Config } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { otherLinuxNames } from "../bindings/linux_names.ts";

const LAYER_VERBS = { hold: "Hold", toggle: "Toggle", switch: "Switch to", oneshot: "Once use" };
const LINUX_NAME_BY_CODE = new Map(otherLinuxNames().map(([name, code]) => [code, name]));
const MAX_GENERATED_NAME_LENGTH = 80;

/** Formats an input's canonical name for people, as in "Control + J", "Button A" or "Dial left". */
export function inputTitle(input: string): string {
  if (input === "Scan:*") return "Any scan";
  if (input.startsWith("Scan:")) return input;
  return input.replace(/[^+ ]+/g, nameTitle).replaceAll("+", " + ");
}

function nameTitle(name: string): string {
  // A code such as Linux304 is shown by its Linux name, which says more.
  const linuxName = name.startsWith("Linux") ? LINUX_NAME_BY_CODE.get(name) : undefined;
  return keyTitle(linuxName ?? name)
    .replace(/^KEY_/, "")
    .replace("BTN", "Button")
    .replace(/[:_-]/g, " ");
}

/** Describes when a binding applies, as in "hold · in nav". Returns "" if it has no conditions. */
export function describeConditions({ on, held, layer, device, app }: Partial<Binding>): string {
  return [
    on !== "press" && on,
    held && `with ${held} held`,
    layer && `in ${layer}`,
    app && `for ${app}`,
    device && deviceName(device),
  ].filter(Boolean).join(" · ");
}

/**
 * Suggests a name for an action that is bound to `input`. A scanned text is left out, because
 * action names are public and the text may be the number of a card.
 */
export function actionNameFor(input = ""): string {
  const withoutScannedText = input.replace(/(?<=scan):.*/is, "");
  const words = withoutScannedText.match(/[a-z\d]+/gi);
  return words?.join("-").slice(0, MAX_GENERATED_NAME_LENGTH) ?? "action";
}

/**
 * Returns a title that describes an action's effects, if the action is only named after a key, as
 * `Numpad1` and `Numpad1-2` are. Returns undefined for any other action.
 */
export function titleByEffects(name: string, { actions, bindings }: Config): string | undefined {
  const nameWithoutNumber = name.replace(/-\d+$/, "");
  const isNamedAfterKey = isKeyCode(nameWithoutNumber) ||
    bindings.some(({ action, input }) =>
      action === name && [name, nameWithoutNumber].includes(actionNameFor(input))
    );
  if (!isNamedAfterKey) return undefined;
  // Actions may run each other in a loop, so this must not describe another action's effects.
  const titleOf = (other: string): string =>
    Object.hasOwn(actions, other) ? actions[other].title ?? other : actionTitle(other);
  return actions[name]?.do?.map((effect) => describeEffect(effect, titleOf)).join(", ");
}

/** Describes an effect in a few words. `titleOf` names the action of a `run` effect. */
export function describeEffect(effect: Effect, titleOf = actionTitle): string {
  switch (effect.type) {
    case "webhook":
      return `${effect.method ?? "POST"} to ${new URL(effect.url).host}`;
    case "command":
    case "launch": {
      const words = effect.argv.map((word) => /^\S+$/.test(word) ? word : `'${word}'`);
      return `${effect.type === "launch" ? "Open" : "$"} ${words.join(" ")}`;
    }
    case "keys":
      // `KeyC` and `Digit1` are shown as `C` and `1`.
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
      return `${LAYER_VERBS[effect.mode ?? "hold"]} the layer ${effect.layer}`;
  }
}
