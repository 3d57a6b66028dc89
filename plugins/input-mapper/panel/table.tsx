import type { RenderableProps, VNode } from "preact";
import { api, Button, Icon, useLive } from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import { type Editable, entriesOf, type Entry, replaceEntry } from "./edits.ts";
import { InputButton } from "./capture.tsx";
import { Outcome, useLit } from "./outcome.tsx";
import { conditionsOf, describe } from "./words.ts";

type Props = Editable & { onEdit(entry: Entry): void };

/** Every action with its inputs, below the editor. */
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

function Row({ entry, config, save, status, run, onEdit }: Props & { entry: Entry }): VNode {
  const { name, action, bindings } = entry;
  const offered = useLive("actions").find((other) => other.name === name);
  const fire = (): unknown => run(() => api("POST", `/api/actions/${encodeURIComponent(name)}`));
  const rebind = (index: number) => (input: string, device?: string): void => {
    const old: Binding | undefined = bindings[index];
    // A binding that was for any device stays so.
    const scope = old && !old.device ? {} : { device: device ?? old?.device };
    const changed = input === "" ? [] : [{ ...old, input, action: name, ...scope }];
    const rebound = { ...entry, bindings: bindings.toSpliced(index, 1, ...changed) };
    run(() => save(replaceEntry(config, name, rebound)));
  };

  return (
    <tr data-action={name} data-lit={useLit(name)}>
      <th scope="row">
        {offered?.title ?? name}{" "}
        {offered?.enabled === false && <span class="badge warn">disabled</span>}
      </th>
      <td>
        <div class="row">
          {bindings.map((binding, index) => (
            <InputButton
              key={index}
              label={`Change ${`${binding.input} ${conditionsOf(binding)}`.trim()} of ${name}`}
              onCapture={rebind(index)}
            >
              <kbd>{binding.input}</kbd>{" "}
              {conditionsOf(binding) && <small class="muted">{conditionsOf(binding)}</small>}
            </InputButton>
          ))}
          <InputButton label={`Add an input to ${name}`} onCapture={rebind(bindings.length)}>
            <Icon name="plus" />
          </InputButton>
        </div>
      </td>
      <td>
        {action.do?.map((effect, index) => <div key={index}>{describe(effect)}</div>) ?? (
          <span class="muted">{offered?.description || "Only fires action.fired"}</span>
        )}
        <Outcome name={name} {...status} />
      </td>
      <td class="mapper-tools">
        <Button icon="play" tooltip={`Run ${name}`} disabled={!offered?.enabled} onClick={fire} />
        {" "}
        <Button icon="sliders" tooltip={`Edit ${name}`} onClick={() => onEdit(entry)} />
      </td>
    </tr>
  );
}
