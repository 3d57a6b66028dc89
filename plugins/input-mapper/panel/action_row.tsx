import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Icon, quote, useEvent, useLive } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import type { Result, Warning } from "../routes.ts";
import type { Entry } from "./edits.ts";
import { InputButton } from "./input_button.tsx";

const LIT_MS = 400;

interface Props {
  entry: Entry;
  result?: Result;
  warnings: Warning[];
  onBindings(bindings: Binding[]): void;
  onRun(): void;
  onEdit(): void;
}

/** An action in the table. It lights up when the action fires. */
export function ActionRow({ entry, result, warnings, onBindings, onRun, onEdit }: Props): VNode {
  const { name, action, bindings } = entry;
  const offered = useLive("actions").find((other) => other.name === name);
  const devices = useLive("devices");
  const [lit, setLit] = useState(0);
  useEvent("action.fired", ({ payload, seq }) => payload.name === name && setLit(seq));
  useEffect(() => {
    if (!lit) return;
    const timer = setTimeout(() => setLit(0), LIT_MS);
    return () => clearTimeout(timer);
  }, [lit]);

  const rebind = (index: number, input: string, device?: string): void => {
    if (input === "") return onBindings(bindings.toSpliced(index, 1));
    const old: Binding | undefined = bindings[index];
    // A binding that was for any device stays so.
    const scope = old && !old.device ? {} : { device: device ?? old?.device };
    onBindings(bindings.toSpliced(index, 1, { ...old, input, action: name, ...scope }));
  };
  const conditions = ({ on, held, layer, device, app }: Binding): string =>
    [
      on !== "press" && on,
      held && `with ${held} held`,
      layer && `in ${layer}`,
      app && `for ${app}`,
      devices.find(({ id }) => id === device)?.name ?? device,
    ].filter(Boolean).join(" · ");

  return (
    <tr data-action={name} data-lit={lit > 0}>
      <th scope="row">
        {offered?.title ?? name}{" "}
        {offered?.enabled === false && <span class="badge warn">disabled</span>}
      </th>
      <td>
        <div class="row">
          {bindings.map((binding, index) => (
            <InputButton
              key={index}
              label={`Change ${`${binding.input} ${conditions(binding)}`.trim()} of ${name}`}
              onCapture={(input, device) => rebind(index, input, device)}
            >
              <kbd>{binding.input}</kbd>{" "}
              {conditions(binding) && <small class="muted">{conditions(binding)}</small>}
            </InputButton>
          ))}
          <InputButton
            label={`Add an input to ${name}`}
            onCapture={(input, device) => rebind(bindings.length, input, device)}
          >
            <Icon name="plus" />
          </InputButton>
        </div>
      </td>
      <td>
        {action.do?.map((effect, index) => <div key={index}>{describe(effect)}</div>) ?? (
          <span class="muted">{offered?.description || "Only fires action.fired"}</span>
        )}
        {warnings.map(({ message }) => <p key={message} class="notice">{message}</p>)}
        {result && (
          <div class="mapper-result" data-ok={result.ok}>
            {new Date(result.time).toLocaleTimeString()} · {result.message}
          </div>
        )}
      </td>
      <td class="mapper-tools">
        <Button icon="play" tooltip={`Run ${name}`} disabled={!offered?.enabled} onClick={onRun} />
        <Button icon="sliders" tooltip={`Edit ${name}`} onClick={onEdit} />
      </td>
    </tr>
  );
}

function describe(effect: Effect): string {
  switch (effect.type) {
    case "webhook":
      return `${effect.method ?? "POST"} to ${new URL(effect.url).host}`;
    case "command":
    case "launch": {
      const words = effect.argv.map((word) => /^\S+$/.test(word) ? word : `'${word}'`);
      return `${effect.type === "launch" ? "Open" : "$"} ${words.join(" ")}`;
    }
    case "keys":
      return `Send ${effect.keys}${effect.mode === "oneshot" ? " with the next key" : ""}`;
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
      return `Run ${effect.action}`;
    case "emit":
      return `Emit ${effect.event}`;
    case "layer": {
      const verbs = { hold: "Hold", toggle: "Toggle", switch: "Switch to", oneshot: "Once use" };
      const verb = verbs[effect.mode ?? "hold"];
      return `${verb} the layer ${effect.layer}`;
    }
  }
}
