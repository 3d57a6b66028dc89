import type { VNode } from "preact";
import { Button, Icon, LightsPicker, Picker, Select, useLive } from "../../../core/panel/mod.ts";
import type { Effect, EffectOf } from "../effects/schema.ts";
import { ArgvFields, JsonField, WebhookFields } from "./effect_parts.tsx";
import {
  Checkbox,
  Collapsible,
  DurationField,
  type FieldOf,
  fieldsOf,
  LayerPicker,
  TextField,
} from "./fields.tsx";
import { CaptureButton } from "./capture.tsx";

interface EffectTypeInfo<Type extends Effect["type"]> {
  label: string;
  icon: string;
  /** The effect that the form starts with when this type is chosen. */
  initial: EffectOf<Type>;
}

/** How the editor presents each type of effect. The most common types come first. */
export const EFFECT_TYPES: { [Type in Effect["type"]]: EffectTypeInfo<Type> } = {
  launch: { label: "Open a program", icon: "desktop", initial: { type: "launch", argv: [""] } },
  text: { label: "Type a text", icon: "code", initial: { type: "text", text: "" } },
  keys: { label: "Send a shortcut", icon: "keyboard", initial: { type: "keys", keys: "" } },
  webhook: {
    label: "Call Home Assistant or an address",
    icon: "link",
    initial: { type: "webhook", url: "" },
  },
  signal: {
    label: "Show a signal",
    icon: "bulb",
    initial: { type: "signal", pattern: "blink", ttlMs: 3000 },
  },
  layer: { label: "Turn on a layer", icon: "map", initial: { type: "layer", layer: "" } },
  run: { label: "Run an action", icon: "play", initial: { type: "run", action: "" } },
  command: { label: "Run a command", icon: "bolt", initial: { type: "command", argv: [""] } },
  mqtt: { label: "Publish over MQTT", icon: "network", initial: { type: "mqtt", topic: "" } },
  cancel: { label: "Cancel a signal", icon: "close", initial: { type: "cancel", key: "" } },
  emit: { label: "Emit an event", icon: "bell", initial: { type: "emit", event: "user." } },
  wait: { label: "Wait", icon: "pause", initial: { type: "wait", ms: 100 } },
};
/** This many types get a button. The others are in a menu. */
const BUTTON_COUNT = 5;
const TYPE_BUTTONS = Object.values(EFFECT_TYPES).slice(0, BUTTON_COUNT);
const TYPE_MENU = Object.values(EFFECT_TYPES).slice(BUTTON_COUNT)
  .map(({ label, initial }) => [initial.type, label] as const);

const HOLD_MODE = ["hold", "While held"] as const;
const ONE_SHOT_MODE = ["oneshot", "For the next key"] as const;
const LAYER_MODES = [
  HOLD_MODE,
  ["toggle", "Until pressed again"],
  ["switch", "In place of the others"],
  ONE_SHOT_MODE,
] as const;
const KEY_MODES = [HOLD_MODE, ["tap", "A tap"], ONE_SHOT_MODE] as const;
const PATTERNS = ["blink", "heartbeat", "spin", "on", "count:3"]
  .map((pattern) => [pattern, pattern] as const);
const VALUES_LABEL = "Fill in {amount}, {device}, {action} and a scan's {text}";

interface Props {
  effect: Effect;
  layers: string[];
  onChange(effect: Effect): void;
}

/** The fields of one effect in the editor, with the choice of its type. */
export function EffectFields({ onRemove, ...props }: Props & { onRemove(): void }): VNode {
  const { type } = props.effect;
  const changeType = (next: Effect["type"] | ""): void => {
    if (next && next !== type) props.onChange(EFFECT_TYPES[next].initial);
  };
  return (
    <div class="mapper-part mapper-fields">
      <div class="mapper-kinds" role="group" aria-label="What it does">
        {TYPE_BUTTONS.map(({ label, icon, initial }) => (
          <button
            key={initial.type}
            type="button"
            aria-pressed={initial.type === type}
            onClick={() => changeType(initial.type)}
          >
            <Icon name={icon} /> {label}
          </button>
        ))}
        <Select
          bare
          label="More to do"
          options={[["", "More…"], ...TYPE_MENU]}
          value={TYPE_MENU.some(([other]) => other === type) ? type : ""}
          onChange={changeType}
        />
      </div>
      <TypeFields key={type} {...props} />
      <Button icon="close" tooltip="Remove this effect" onClick={onRemove} />
    </div>
  );
}

/** The fields that depend on the type of the effect. */
function TypeFields({ effect, layers, onChange }: Props): VNode {
  const userEvents = useLive("seenEventTypes").filter((name) => name.startsWith("user."));
  // Each case passes `effect` in again, so that its fields get the narrowed type.
  const fields = <T extends Effect>(narrowed: T): FieldOf<T> => fieldsOf(narrowed, onChange);
  const valuesCheckbox = (
    <Checkbox label={VALUES_LABEL} {...fields(effect as EffectOf<"emit">)("values")} />
  );
  switch (effect.type) {
    case "webhook":
      return <WebhookFields field={fields(effect)}>{valuesCheckbox}</WebhookFields>;
    case "launch":
    case "command":
      return (
        <>
          <ArgvFields {...fields(effect)("argv")} />
          <Collapsible title="How it runs">
            {effect.type === "command" && (
              <>
                <DurationField label="Timeout" {...fields(effect)("timeoutMs")} />
                <Checkbox label="On the desktop, as you" {...fields(effect)("desktop")} />
              </>
            )}
            {valuesCheckbox}
          </Collapsible>
        </>
      );
    case "keys":
      return (
        <>
          <div class="mapper-keyed">
            <TextField label="Shortcut" placeholder="ctrl+c" {...fields(effect)("keys")} />
            <CaptureButton onCapture={fields(effect)("keys").onChange}>Record</CaptureButton>
          </div>
          <Select label="For how long" options={KEY_MODES} {...fields(effect)("mode", "hold")} />
        </>
      );
    case "text":
      return <TextField multiline label="Text" {...fields(effect)("text")} />;
    case "wait":
      return <DurationField label="For" {...fields(effect)("ms")} />;
    case "signal":
      return (
        <>
          <Select label="Pattern" options={PATTERNS} {...fields(effect)("pattern")} />
          <LightsPicker label="Lights" {...fields(effect)("lights")} />
          <Collapsible title="Time, key and other patterns">
            <DurationField label="For" blank="until cancelled" {...fields(effect)("ttlMs")} />
            <TextField
              label="Signal's key"
              placeholder="the action's name"
              {...fields(effect)("key")}
            />
            <TextField label="Any pattern" placeholder="morse:SOS" {...fields(effect)("pattern")} />
          </Collapsible>
        </>
      );
    case "cancel":
      return <TextField label="Signal's key" {...fields(effect)("key")} />;
    case "mqtt":
    case "emit":
      return (
        <>
          {effect.type === "mqtt"
            ? <TextField label="Topic" {...fields(effect)("topic")} />
            : <TextField label="Event" suggestions={userEvents} {...fields(effect)("event")} />}
          <JsonField label="Payload" {...fields(effect)("payload")} />
          {valuesCheckbox}
        </>
      );
    case "run":
      return <Picker kind="action" label="Action" {...fields(effect)("action")} />;
    case "layer":
      return (
        <>
          <LayerPicker
            label="Layer name"
            layers={layers.filter((name) => !name.includes("+"))}
            {...fields(effect)("layer")}
          />
          <Select label="For how long" options={LAYER_MODES} {...fields(effect)("mode", "hold")} />
        </>
      );
  }
}
