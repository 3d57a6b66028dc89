import { actionTitle, deviceName, keyTitle, quote } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { otherLinuxNames } from "../linux_names.ts";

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

/** What an effect does, in a few words. */
export function describe(effect: Effect): string {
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
      return `Run ${actionTitle(effect.action)}`;
    case "emit":
      return `Emit ${effect.event}`;
    case "layer":
      return `${VERBS[effect.mode ?? "hold"]} the layer ${effect.layer}`;
  }
}
