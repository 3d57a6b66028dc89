import type { RenderableProps, VNode } from "preact";
import { api, Button, Icon, useLive } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import { type ActionEntry, entriesOf, replaceEntry, type SharedProps } from "./edits.ts";
import { CaptureButton } from "./capture.tsx";
import { ActionStatus, useJustFired } from "./action_status.tsx";
import { describeConditions, describeEffect } from "./descriptions.ts";

type Props = SharedProps & { onEdit(entry: ActionEntry): void };

/** The Table view, with one row for each action. `children` is the editor, if it is open. */
export function Table({ children: editor, ...props }: RenderableProps<Props>): VNode {
  const entries = entriesOf(props.config);
  if (entries.length === 0) return <>{editor || <p class="empty">Nothing is bound yet.</p>}</>;
  return (
    <>
      {editor}
      <table class="mapper-table">
        <thead>
          <tr>
            {["Action", "Inputs", "Does", "Tools"].map((title) => <th key={title}>{title}</th>)}
          </tr>
        </thead>
        <tbody>
          {entries.map((entry) => <Row key={entry.name} {...props} entry={entry} />)}
        </tbody>
      </table>
      <p class="muted">
        Click an input, then press a key, turn a dial or scan a code, here or on any device.{" "}
        <kbd>Backspace</kbd> clears it and <kbd>Escape</kbd> leaves it.
      </p>
    </>
  );
}

function Row({ entry, config, save, status, run, onEdit }: Props & { entry: ActionEntry }): VNode {
  const { name, action, bindings } = entry;
  const registered = useLive("actions").find((other) => other.name === name);
  const fire = (): unknown => run(() => api("POST", `/api/actions/${encodeURIComponent(name)}`));
  /** Returns the capture handler that replaces, adds or removes the binding at `index`. */
  const rebind = (index: number) => (input: string, device?: string): void => {
    const previous: Binding | undefined = bindings[index];
    const binding = { ...previous, input, action: name };
    // A binding for any device is not narrowed to the device on which the new key was pressed.
    const isForAnyDevice = previous && !previous.device;
    if (!isForAnyDevice) binding.device = device ?? previous?.device;
    const replacements = input === "" ? [] : [binding];
    const edited = { ...entry, bindings: bindings.toSpliced(index, 1, ...replacements) };
    run(() => save(replaceEntry(config, name, edited)));
  };

  return (
    <tr data-action={name} data-lit={useJustFired(name)}>
      <th scope="row">
        {registered?.title ?? name}{" "}
        {registered?.enabled === false && <span class="badge warn">disabled</span>}
      </th>
      <td>
        <div class="row">
          {bindings.map((binding, index) => (
            <CaptureButton
              key={index}
              label={`Change ${describeBinding(binding)} of ${name}`}
              onCapture={rebind(index)}
            >
              <kbd>{binding.input}</kbd>{" "}
              {describeConditions(binding) && (
                <small class="muted">{describeConditions(binding)}</small>
              )}
            </CaptureButton>
          ))}
          <CaptureButton label={`Add an input to ${name}`} onCapture={rebind(bindings.length)}>
            <Icon name="plus" />
          </CaptureButton>
        </div>
      </td>
      <td>
        {action.do?.map((effect, index) => <div key={index}>{describeEffect(effect)}</div>) ?? (
          <span class="muted">{registered?.description || "Only fires action.fired"}</span>
        )}
        <ActionStatus name={name} {...status} />
      </td>
      <td class="mapper-tools">
        <Button
          icon="play"
          tooltip={`Run ${name}`}
          disabled={!registered?.enabled}
          onClick={fire}
        />{" "}
        <Button icon="sliders" tooltip={`Edit ${name}`} onClick={() => onEdit(entry)} />
      </td>
    </tr>
  );
}

function describeBinding(binding: Binding): string {
  return `${binding.input} ${describeConditions(binding)}`.trim();
}
