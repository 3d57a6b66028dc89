import type { VNode } from "preact";
import { actionTitle, Icon } from "../../../core/panel/mod.ts";
import type { Cap } from "./caps.ts";
import type { Editing } from "./editor.tsx";
import type { Editable } from "./edits.ts";
import { KINDS } from "./effect_fields.tsx";
import { useLit } from "./outcome.tsx";
import { conditionsOf, describe, inputTitle } from "./words.ts";

/** What the icon says already. */
const VERB = /^(Send|Type|Open|Show|POST to) /;

type Props = Editable & { editing?: Editing; onChoose(cap: Cap): void };

/** A device's keys in their places, and then those that have none. */
export function Drawing({ caps, ...props }: Props & { caps: Cap[] }): VNode {
  const input = props.editing?.chosen?.input;
  const all = input && !caps.some((cap) => cap.input === input) ? [...caps, { input }] : caps;
  const { placed, loose } = Object.groupBy(all, ({ place }) => place ? "placed" : "loose");
  const keys = (caps: Cap[]): VNode[] =>
    caps.map((cap, index) => <Key key={index} cap={cap} {...props} />);
  return (
    <div class="mapper-device" role="group" aria-label="Keys of the device">
      {placed && <div class="mapper-placed">{keys(placed)}</div>}
      {loose && <div class="mapper-loose">{keys(loose)}</div>}
    </div>
  );
}

function Key({ cap, config, status, editing, onChoose }: Props & { cap: Cap }): VNode {
  const { input, binding, place } = cap;
  const name = binding?.action;
  const own = cap.inherited ? undefined : name;
  const { title, do: effects } = name && config.actions[name] || {};
  const does = name &&
    (title ?? effects?.map((one) => describe(one)).join(", ") ?? actionTitle(name));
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
          "grid-row": `${Math.round(place.y) + 1} / span ${place.height}`,
        }}
      onClick={() => onChoose(cap)}
    >
      <small data-legend={place?.label ?? legend} />
      {effects?.[0] && <Icon name={KINDS[effects[0].type][1]} />}
      {does && <span>{title ?? does.replace(VERB, "")}</span>}
    </button>
  );
}
