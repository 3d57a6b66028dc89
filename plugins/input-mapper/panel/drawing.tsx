import type { VNode } from "preact";
import { actionTitle, Icon } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import type { Cap, Shape } from "./caps.ts";
import type { Editing } from "./editor.tsx";
import type { Editable } from "./edits.ts";
import { KINDS } from "./effect_fields.tsx";
import { useLit } from "./outcome.tsx";
import { conditionsOf, describe, inputTitle } from "./words.ts";

/** What the icon says already. */
const VERB = /^(Send|Type|Open|Show|POST to) /;
/** How many characters go on a key of the usual width. */
const ROOM = { keyboard: 12, numpad: 24, controls: Infinity };

type Props = Editable & { shape: Shape; editing?: Editing; onChoose(cap: Cap): void };

/** A device's keys in their places, then those that have none, and the labels that fit no key. */
export function Drawing({ caps, ...props }: Props & { caps: Cap[] }): VNode {
  const input = props.editing?.chosen?.input;
  const all = input && !caps.some((cap) => cap.input === input) ? [...caps, { input }] : caps;
  const { placed, loose } = Object.groupBy(all, ({ place }) => place ? "placed" : "loose");
  const keys = (caps: Cap[]): VNode[] =>
    caps.map((cap, index) => <Key key={index} cap={cap} {...props} />);
  const notes = caps.flatMap((cap) => {
    const { label, fits } = wordsOf(cap, props.config, props.shape);
    return fits ? [] : (
      <li key={cap.input}>
        <kbd>{inputTitle(cap.input)}</kbd> {label}
      </li>
    );
  });
  return (
    <div class="mapper-device" role="group" aria-label="Keys of the device">
      {placed && <div class="mapper-placed">{keys(placed)}</div>}
      {loose && <div class="mapper-loose">{keys(loose)}</div>}
      {notes.length > 0 && <ul class="mapper-notes">{notes}</ul>}
    </div>
  );
}

function Key({ cap, config, shape, status, editing, onChoose }: Props & { cap: Cap }): VNode {
  const { input, binding, place } = cap;
  const name = binding?.action;
  const own = cap.inherited ? undefined : name;
  const { does, label: text, icon, fits } = wordsOf(cap, config, shape);
  const when = binding && conditionsOf({ ...binding, layer: undefined, device: undefined });
  const legend = [inputTitle(input), when].filter(Boolean).join(" · ");
  const fails = status?.warnings.some(({ action }) => action === name) ||
    status?.results.some(({ action, ok }) => action === name && !ok);
  const label = `${legend}: ${does ?? "not bound"}${fails ? ", which has a problem" : ""}`;
  return (
    <button
      type="button"
      class="mapper-key"
      title={label}
      aria-label={label}
      aria-pressed={input === editing?.chosen?.input && editing.entry?.name === own}
      data-state={!does ? "free" : cap.inherited ? "inherited" : fails ? "fails" : "bound"}
      data-lit={useLit(name)}
      data-turns={/^(Dial|Axis|Wheel|Move)/.test(input)}
      style={place &&
        {
          "--x": place.x,
          "--w": place.width,
          "--letters": Math.max(1, ...text?.split(" ").map(({ length }) => length) ?? []),
          "grid-row": `${Math.round(place.y) + 1} / span ${place.height}`,
        }}
      onClick={() => onChoose(cap)}
    >
      <small data-legend={place?.label ?? legend} />
      {icon && <Icon name={icon} />}
      {text && fits && <span>{text}</span>}
    </button>
  );
}

/** What a key does, in full and as its label, and whether that label has room on it. */
function wordsOf(
  { binding, place }: Cap,
  config: Config,
  shape: Shape,
): { does?: string; label?: string; icon?: string; fits: boolean } {
  if (!binding) return { fits: true };
  const { title, do: effects } = config.actions[binding.action] ?? {};
  const does = title ?? effects?.map((one) => describe(one)).join(", ") ??
    actionTitle(binding.action);
  const label = title ?? does.replace(VERB, "");
  const fits = !place || label.length <= ROOM[shape] * place.width * place.height;
  return { does, label, icon: effects?.[0] && KINDS[effects[0].type][1], fits };
}
