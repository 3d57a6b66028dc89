import type { VNode } from "preact";
import { Button, Icon, LightsPicker, Picker, Select, useLive } from "../../../core/panel/mod.ts";
import type { Effect, EffectOf } from "../effects/schema.ts";
import { Argv, Json, Webhook } from "./effect_parts.tsx";
import { Check, Duration, type FieldOf, fieldsOf, Fold, LayerPicker, Text } from "./fields.tsx";
import { InputButton } from "./capture.tsx";

/** Each kind of effect: its name for people, its icon, and a new one. The usual ones come first. */
export const KINDS: { [Type in Effect["type"]]: [string, string, EffectOf<Type>] } = {
  launch: ["Open a program", "desktop", { type: "launch", argv: [""] }],
  text: ["Type a text", "code", { type: "text", text: "" }],
  keys: ["Send a shortcut", "keyboard", { type: "keys", keys: "" }],
  webhook: ["Call Home Assistant or an address", "link", { type: "webhook", url: "" }],
  signal: ["Show a signal", "bulb", { type: "signal", pattern: "blink", ttlMs: 3000 }],
  layer: ["Turn on a layer", "map", { type: "layer", layer: "" }],
  run: ["Run an action", "play", { type: "run", action: "" }],
  command: ["Run a command", "bolt", { type: "command", argv: [""] }],
  mqtt: ["Publish over MQTT", "network", { type: "mqtt", topic: "" }],
  cancel: ["Cancel a signal", "close", { type: "cancel", key: "" }],
  emit: ["Emit an event", "bell", { type: "emit", event: "user." }],
  wait: ["Wait", "pause", { type: "wait", ms: 100 }],
};
const USUAL = Object.values(KINDS).slice(0, 5);
const MORE = Object.values(KINDS).slice(5).map(([text, , { type }]) => [type, text] as const);

const MODES = [
  ["hold", "While held"],
  ["toggle", "Until pressed again"],
  ["switch", "In place of the others"],
  ["oneshot", "For the next key"],
] as const;
const KEY_MODES = [MODES[0], ["tap", "A tap"], MODES[3]] as const;
const PATTERNS = ["blink", "heartbeat", "spin", "on", "count:3"].map((p) => [p, p] as const);
const VALUES = "Fill in {amount}, {device}, {action} and a scan's {text}";

interface Props {
  effect: Effect;
  layers: string[];
  onChange(effect: Effect): void;
}

/** One effect of the action that is being edited. */
export function EffectFields({ onRemove, ...props }: Props & { onRemove(): void }): VNode {
  const { type } = props.effect;
  const choose = (next: Effect["type"] | ""): unknown =>
    next && next !== type && props.onChange(KINDS[next][2]);
  return (
    <div class="mapper-part mapper-fields">
      <div class="mapper-kinds" role="group" aria-label="What it does">
        {USUAL.map(([text, icon, { type: to }]) => (
          <button
            key={to}
            type="button"
            aria-pressed={to === type}
            onClick={() => choose(to)}
          >
            <Icon name={icon} /> {text}
          </button>
        ))}
        <Select
          bare
          label="More to do"
          options={[["", "More…"], ...MORE]}
          value={MORE.some(([other]) => other === type) ? type : ""}
          onChange={choose}
        />
      </div>
      <Details key={type} {...props} />
      <Button icon="close" tooltip="Remove this effect" onClick={onRemove} />
    </div>
  );
}

function Details({ effect, layers, onChange }: Props): VNode {
  const events = useLive("heard").filter((name) => name.startsWith("user."));
  const of = <T extends Effect>(kind: T): FieldOf<T> => fieldsOf(kind, onChange);
  const values = <Check label={VALUES} {...of(effect as EffectOf<"emit">)("values")} />;
  switch (effect.type) {
    case "webhook":
      return <Webhook field={of(effect)}>{values}</Webhook>;
    case "launch":
    case "command":
      return (
        <>
          <Argv {...of(effect)("argv")} />
          <Fold title="How it runs">
            {effect.type === "command" && (
              <>
                <Duration label="Timeout" {...of(effect)("timeoutMs")} />
                <Check label="On the desktop, as you" {...of(effect)("desktop")} />
              </>
            )}
            {values}
          </Fold>
        </>
      );
    case "keys":
      return (
        <>
          <div class="mapper-keyed">
            <Text label="Shortcut" placeholder="ctrl+c" {...of(effect)("keys")} />
            <InputButton onCapture={of(effect)("keys").onChange}>Record</InputButton>
          </div>
          <Select label="For how long" options={KEY_MODES} {...of(effect)("mode", "hold")} />
        </>
      );
    case "text":
      return <Text lines label="Text" {...of(effect)("text")} />;
    case "wait":
      return <Duration label="For" {...of(effect)("ms")} />;
    case "signal":
      return (
        <>
          <Select label="Pattern" options={PATTERNS} {...of(effect)("pattern")} />
          <LightsPicker label="Lights" {...of(effect)("lights")} />
          <Fold title="Time, key and other patterns">
            <Duration label="For" blank="until cancelled" {...of(effect)("ttlMs")} />
            <Text label="Signal's key" placeholder="the action's name" {...of(effect)("key")} />
            <Text label="Any pattern" placeholder="morse:SOS" {...of(effect)("pattern")} />
          </Fold>
        </>
      );
    case "cancel":
      return <Text label="Signal's key" {...of(effect)("key")} />;
    case "mqtt":
    case "emit":
      return (
        <>
          {effect.type === "mqtt"
            ? <Text label="Topic" {...of(effect)("topic")} />
            : <Text label="Event" suggestions={events} {...of(effect)("event")} />}
          <Json label="Payload" {...of(effect)("payload")} />
          {values}
        </>
      );
    case "run":
      return <Picker kind="action" label="Action" {...of(effect)("action")} />;
    case "layer":
      return (
        <>
          <LayerPicker
            label="Layer name"
            layers={layers.filter((name) => !name.includes("+"))}
            {...of(effect)("layer")}
          />
          <Select label="For how long" options={MODES} {...of(effect)("mode", "hold")} />
        </>
      );
  }
}
