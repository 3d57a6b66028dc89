import type { VNode } from "preact";
import { Button, Icon, useLive } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import { Duration, Select, Text } from "./fields.tsx";
import { InputButton } from "./input_button.tsx";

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
  apps: string[];
  onChange(binding: Binding): void;
  onRemove(): void;
}

/** One input of the action that is being edited. A new one waits for a key at once. */
export function BindingFields({ binding, layers, apps, onChange, onRemove }: Props): VNode {
  const devices = useLive("devices").filter(({ kinds }) => kinds.some((kind) => kind !== "light"));
  const set = (change: Partial<Binding>): void => onChange({ ...binding, ...change });
  return (
    <div class="mapper-part">
      <div class="mapper-fields">
        <div class="mapper-keyed">
          <Text
            label="Input"
            value={binding.input}
            placeholder="ctrl+j"
            onChange={(input) => set({ input })}
          />
          <InputButton
            label="Capture a key"
            atOnce={binding.input === ""}
            onCapture={(input, device) => set({ input, device })}
          >
            <Icon name="keyboard" />
          </InputButton>
        </div>
        <Select
          label="When"
          options={WHEN}
          value={binding.on ?? "press"}
          onChange={(on) => set({ on: on === "press" ? undefined : on, ...NO_HOLD })}
        />
        {binding.on === "hold" && (
          <>
            <Select
              label="It holds"
              options={RULES}
              value={binding.rule ?? ""}
              onChange={(rule) => set({ rule: rule || undefined })}
            />
            <Duration label="After" value={binding.holdMs} onChange={(holdMs) => set({ holdMs })} />
          </>
        )}
        <Select
          label="Device"
          options={[["", "Any device"], ...devices.map(({ id, name }) => [id, name] as const)]}
          value={binding.device ?? ""}
          onChange={(device) => set({ device: device || undefined })}
        />
        <Text
          label="Layer"
          value={binding.layer}
          placeholder="every layer"
          suggestions={layers}
          onChange={(layer) => set({ layer: layer || undefined })}
        />
        <Text
          label="Application"
          value={binding.app}
          placeholder="every application"
          suggestions={apps}
          onChange={(app) => set({ app: app || undefined })}
        />
      </div>
      <Button icon="close" tooltip="Remove this input" onClick={onRemove} />
    </div>
  );
}
