import type { VNode } from "preact";
import { actionTitle, Icon } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import type { Keycap, Shape } from "./keycaps.ts";
import type { EditorTarget } from "./editor.tsx";
import type { SharedProps } from "./edits.ts";
import { EFFECT_TYPES } from "./effect_fields.tsx";
import { useJustFired } from "./action_status.tsx";
import { describeConditions, describeEffect, inputTitle } from "./descriptions.ts";

/** A key's label leaves out these verbs, because its icon shows the same. */
const LEADING_VERB = /^(Send|Type|Open|Show|POST to) /;
/** How many characters fit on a key of standard size. */
const MAX_LABEL_LENGTH = { keyboard: 12, numpad: 24, controls: Infinity };

type Props = SharedProps & { shape: Shape; editing?: EditorTarget; onChoose(keycap: Keycap): void };

/** The texts and the icon that show what a key does. An unbound key has none. */
interface KeycapText {
  description?: string;
  /** A shorter form of the description. */
  label?: string;
  icon?: string;
  /** Whether the label fits on the key. */
  fits: boolean;
}

/**
 * Draws a device. The keys with a fixed position (`placed`) come first, then any other inputs
 * (`loose`), and then a list of the labels that are too long for their keys.
 */
export function Drawing({ keycaps, ...props }: Props & { keycaps: Keycap[] }): VNode {
  // The input that is being edited is always drawn, even if it is not bound yet.
  const input = props.editing?.chosen?.input;
  const isMissing = input && !keycaps.some((keycap) => keycap.input === input);
  const allKeycaps = isMissing ? [...keycaps, { input }] : keycaps;
  const { placed, loose } = Object.groupBy(allKeycaps, ({ place }) => place ? "placed" : "loose");
  const renderKeys = (group: Keycap[]): VNode[] =>
    group.map((keycap, index) => <Key key={index} keycap={keycap} {...props} />);
  const longLabels = keycaps.flatMap((keycap) => {
    const { label, fits } = describeKeycap(keycap, props.config, props.shape);
    if (fits) return [];
    return (
      <li key={keycap.input}>
        <kbd>{inputTitle(keycap.input)}</kbd> {label}
      </li>
    );
  });
  return (
    <div class="mapper-device" role="group" aria-label="Keys of the device">
      {placed && <div class="mapper-placed">{renderKeys(placed)}</div>}
      {loose && <div class="mapper-loose">{renderKeys(loose)}</div>}
      {longLabels.length > 0 && <ul class="mapper-notes">{longLabels}</ul>}
    </div>
  );
}

function Key(
  { keycap, config, shape, status, editing, onChoose }: Props & { keycap: Keycap },
): VNode {
  const { input, binding, inherited, place } = keycap;
  const name = binding?.action;
  const { description, label, icon, fits } = describeKeycap(keycap, config, shape);
  // The layer and the device are left out, because they are selected above the drawing.
  const conditions = binding &&
    describeConditions({ ...binding, layer: undefined, device: undefined });
  const legend = [inputTitle(input), conditions].filter(Boolean).join(" · ");
  const hasProblem = status?.warnings.some(({ action }) => action === name) ||
    status?.results.some(({ action, ok }) => action === name && !ok);
  const problemText = hasProblem ? ", which has a problem" : "";
  const tooltip = `${legend}: ${description ?? "not bound"}${problemText}`;
  // Editing an inherited key creates a new action for this layer.
  const editedAction = inherited ? undefined : name;
  const isBeingEdited = input === editing?.chosen?.input && editing.entry?.name === editedAction;

  let state = "bound";
  if (!description) state = "free";
  else if (inherited) state = "inherited";
  else if (hasProblem) state = "fails";

  // The style sheet shrinks the font until the longest word of the label fits on the key.
  const wordLengths = label?.split(" ").map((word) => word.length) ?? [];
  const style = place && {
    "--x": place.x,
    "--w": place.width,
    "--letters": Math.max(1, ...wordLengths),
    "grid-row": `${Math.round(place.y) + 1} / span ${place.height}`,
  };
  return (
    <button
      type="button"
      class="mapper-key"
      title={tooltip}
      aria-label={tooltip}
      aria-pressed={isBeingEdited}
      data-state={state}
      data-lit={useJustFired(name)}
      data-turns={/^(Dial|Axis|Wheel|Move)/.test(input)}
      style={style}
      onClick={() => onChoose(keycap)}
    >
      <small data-legend={place?.label ?? legend} />
      {icon && <Icon name={icon} />}
      {label && fits && <span>{label}</span>}
    </button>
  );
}

function describeKeycap({ binding, place }: Keycap, config: Config, shape: Shape): KeycapText {
  if (!binding) return { fits: true };
  const { title, do: effects } = config.actions[binding.action] ?? {};
  const description = title ?? effects?.map((effect) => describeEffect(effect)).join(", ") ??
    actionTitle(binding.action);
  const label = title ?? description.replace(LEADING_VERB, "");
  const icon = effects?.[0] && EFFECT_TYPES[effects[0].type].icon;
  const fits = !place || label.length <= MAX_LABEL_LENGTH[shape] * place.width * place.height;
  return { description, label, icon, fits };
}
