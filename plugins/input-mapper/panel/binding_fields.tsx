import type { VNode } from "preact";
import { Button, Icon, Picker, Select } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import { Collapsible, DurationField, fieldsOf, LayerPicker, TextField } from "./fields.tsx";
import { CaptureButton } from "./capture.tsx";

const ON_OPTIONS = [
  ["press", "Pressed"],
  ["release", "Released"],
  ["hold", "Held"],
  ["double", "Pressed twice"],
  ["repeat", "Repeating"],
] as const;

const HOLD_RULE_OPTIONS = [
  ["", "As suits the key"],
  ["roll", "By time, or a tap inside it"],
  ["time", "By time alone"],
  ["eager", "By time, or any other key"],
  ["instant", "At once"],
  ["alone", "By time, with no other key"],
] as const;
const CLEARED_TAP_HOLD = { rule: undefined, holdMs: undefined, typingMs: undefined };

interface Props {
  binding: Binding;
  layers: string[];
  /** The applications to suggest. */
  apps?: string[];
  onChange(binding: Binding): void;
  onRemove(): void;
}

/** The fields of one binding in the editor. A new binding starts capturing a key immediately. */
export function BindingFields({ binding, layers, apps, onChange, onRemove }: Props): VNode {
  const field = fieldsOf(binding, onChange);
  const isHold = binding.on === "hold";
  const hasLayerOrApp = Boolean(binding.layer ?? binding.app);
  // Changing `on` also clears the fields that are valid only for a hold.
  const onField = fieldsOf({ ...binding, ...CLEARED_TAP_HOLD }, onChange)("on", "press");
  return (
    <div class="mapper-part mapper-fields">
      <div class="mapper-keyed">
        <TextField label="Input" placeholder="ctrl+j" {...field("input")} />
        <CaptureButton
          label="Capture a key"
          startActive={binding.input === ""}
          onCapture={(input, device) => onChange({ ...binding, input, device })}
        >
          <Icon name="keyboard" />
        </CaptureButton>
      </div>
      <Select label="When" options={ON_OPTIONS} {...onField} />
      <Picker kind="device" label="Device" blank="Any device" {...field("device")} />
      <Collapsible title="Layer, application and hold" open={hasLayerOrApp}>
        <LayerPicker label="Layer" blank="Every layer" layers={layers} {...field("layer")} />
        <TextField
          label="Application"
          placeholder="every one"
          suggestions={apps}
          {...field("app")}
        />
        {isHold && <Select label="It holds" options={HOLD_RULE_OPTIONS} {...field("rule", "")} />}
        {isHold && <DurationField label="After" {...field("holdMs")} />}
      </Collapsible>
      <Button icon="close" tooltip="Remove this input" onClick={onRemove} />
    </div>
  );
}
