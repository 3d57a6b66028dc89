import type { VNode } from "preact";
import { Button, useLive } from "../../../core/panel/mod.ts";
import type { Effect, EffectOf } from "../effects/schema.ts";
import { Argv, Json, Timeout, Webhook } from "./effect_parts.tsx";
import { Check, Duration, Select, Text } from "./fields.tsx";

/** Each kind of effect: its name for people, and a new one. */
export const KINDS: { [Type in Effect["type"]]: [string, EffectOf<Type>] } = {
  webhook: ["Call a webhook", { type: "webhook", url: "" }],
  launch: ["Open a program", { type: "launch", argv: [""] }],
  command: ["Run a command", { type: "command", argv: [""] }],
  keys: ["Send keys", { type: "keys", keys: "" }],
  text: ["Type a text", { type: "text", text: "" }],
  wait: ["Wait", { type: "wait", ms: 100 }],
  signal: ["Show a signal", { type: "signal", pattern: "blink", ttlMs: 3000 }],
  cancel: ["Cancel a signal", { type: "cancel", key: "" }],
  mqtt: ["Publish over MQTT", { type: "mqtt", topic: "" }],
  run: ["Run an action", { type: "run", action: "" }],
  emit: ["Emit an event", { type: "emit", event: "user." }],
  layer: ["Turn on a layer", { type: "layer", layer: "" }],
};

const PLACES = [["service", "As the service"], ["desktop", "On the desktop, as you"]] as const;
const MODES = [
  ["hold", "While held"],
  ["toggle", "Until pressed again"],
  ["switch", "In place of the others"],
  ["oneshot", "For the next key"],
] as const;
const KEY_MODES = [["hold", "While held"], ["tap", "A tap"], [
  "oneshot",
  "For the next key",
]] as const;
const TAKING_VALUES = ["webhook", "command", "launch", "emit", "mqtt"];

interface Props<Kind extends Effect = Effect> {
  effect: Kind;
  layers: string[];
  onChange(effect: Effect): void;
}

/** One effect of the action that is being edited. */
export function EffectFields({ onRemove, ...props }: Props & { onRemove(): void }): VNode {
  return (
    <div class="mapper-part">
      <div class="mapper-fields">
        <Select
          label="Do"
          options={Object.values(KINDS).map(([text, { type }]) => [type, text])}
          value={props.effect.type}
          onChange={(type) => props.onChange(KINDS[type][1])}
        />
        <Details key={props.effect.type} {...props} />
        {TAKING_VALUES.includes(props.effect.type) && (
          <Check
            label="Fill in {amount}, {device}, {action} and a scan's {text}"
            value={"values" in props.effect && props.effect.values}
            onChange={(values) => props.onChange({ ...props.effect, values } as Effect)}
          />
        )}
      </div>
      <Button icon="close" tooltip="Remove this effect" onClick={onRemove} />
    </div>
  );
}

function Details({ effect, layers, onChange }: Props): VNode {
  const actions = useLive("actions").map(({ name }) => name);
  const set = (change: object): void => onChange({ ...effect, ...change });
  switch (effect.type) {
    case "webhook":
      return <Webhook effect={effect} set={set} />;
    case "launch":
      return <Argv argv={effect.argv} example="firefox" set={set} />;
    case "command":
      return (
        <>
          <Argv argv={effect.argv} example="mpc" set={set} />
          <Select
            label="Runs"
            options={PLACES}
            value={effect.desktop ? "desktop" : "service"}
            onChange={(place) => set({ desktop: place === "desktop" || undefined })}
          />
          <Timeout value={effect.timeoutMs} set={set} />
        </>
      );
    case "keys":
      return (
        <>
          <Text
            label="Keys"
            value={effect.keys}
            placeholder="ctrl+c"
            onChange={(keys) => set({ keys })}
          />
          <Select
            label="For how long"
            options={KEY_MODES}
            value={effect.mode ?? "hold"}
            onChange={(mode) => set({ mode: mode === "hold" ? undefined : mode })}
          />
        </>
      );
    case "text":
      return <Text lines label="Text" value={effect.text} onChange={(text) => set({ text })} />;
    case "wait":
      return <Duration label="For" value={effect.ms} onChange={(ms) => set({ ms })} />;
    case "signal":
      return (
        <>
          <Text label="Pattern" value={effect.pattern} onChange={(pattern) => set({ pattern })} />
          <Text
            label="Signal's key"
            value={effect.key}
            placeholder="the action's name"
            onChange={(key) => set({ key: key || undefined })}
          />
          <Duration
            label="For"
            value={effect.ttlMs}
            blank="until cancelled"
            onChange={(ttlMs) => set({ ttlMs })}
          />
        </>
      );
    case "cancel":
      return <Text label="Signal's key" value={effect.key} onChange={(key) => set({ key })} />;
    case "mqtt":
      return (
        <>
          <Text label="Topic" value={effect.topic} onChange={(topic) => set({ topic })} />
          <Json label="Payload" value={effect.payload} onChange={(payload) => set({ payload })} />
        </>
      );
    case "run":
      return (
        <Select
          label="Action"
          options={[["", "Choose…"], ...actions.map((name) => [name, name] as const)]}
          value={effect.action}
          onChange={(action) => set({ action })}
        />
      );
    case "emit":
      return (
        <>
          <Text label="Event" value={effect.event} onChange={(event) => set({ event })} />
          <Json label="Payload" value={effect.payload} onChange={(payload) => set({ payload })} />
        </>
      );
    case "layer":
      return (
        <>
          <Text
            label="Layer name"
            value={effect.layer}
            suggestions={layers}
            onChange={(layer) => set({ layer })}
          />
          <Select
            label="For how long"
            options={MODES}
            value={effect.mode ?? "hold"}
            onChange={(mode) => set({ mode })}
          />
        </>
      );
  }
}
