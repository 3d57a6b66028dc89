import type { VNode } from "preact";
import { Button, Icon, Picker, Select } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import { Duration, fieldsOf, Fold, LayerPicker, Text } from "./fields.tsx";
import { InputButton } from "./capture.tsx";

const WHEN = [
  ["press", "Pressed"],
  ["release", "Released"],
  ["hold", "Held"],
  ["double", "Pressed twice"],
  ["repeat", "Repeating"],
] as const;

const RULES = [
  ["", "As suits the key"],
  ["roll", "By time, or a tap inside it"],
  ["time", "By time alone"],
  ["eager", "By time, or any other key"],
  ["instant", "At once"],
  ["alone", "By time, with no other key"],
] as const;
const NO_HOLD = { rule: undefined, holdMs: undefined, typingMs: undefined };

interface Props {
  binding: Binding;
  layers: string[];
  /** The applications to suggest. */
  apps?: string[];
  onChange(binding: Binding): void;
  onRemove(): void;
}

/** One input of the action that is being edited. A new one waits for a key at once. */
export function BindingFields({ binding, layers, apps, onChange, onRemove }: Props): VNode {
  const field = fieldsOf(binding, onChange);
  const holds = binding.on === "hold";
  const when = fieldsOf({ ...binding, ...NO_HOLD }, onChange)("on", "press");
  return (
    <div class="mapper-part mapper-fields">
      <div class="mapper-keyed">
        <Text label="Input" placeholder="ctrl+j" {...field("input")} />
        <InputButton
          label="Capture a key"
          atOnce={binding.input === ""}
          onCapture={(input, device) => onChange({ ...binding, input, device })}
        >
          <Icon name="keyboard" />
        </InputButton>
      </div>
      <Select label="When" options={WHEN} {...when} />
      <Picker kind="device" label="Device" blank="Any device" {...field("device")} />
      <Fold title="Layer, application and hold" open={!!(binding.layer ?? binding.app)}>
        <LayerPicker label="Layer" blank="Every layer" layers={layers} {...field("layer")} />
        <Text label="Application" placeholder="every one" suggestions={apps} {...field("app")} />
        {holds && <Select label="It holds" options={RULES} {...field("rule", "")} />}
        {holds && <Duration label="After" {...field("holdMs")} />}
      </Fold>
      <Button icon="close" tooltip="Remove this input" onClick={onRemove} />
    </div>
  );
}
