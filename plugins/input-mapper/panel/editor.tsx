import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { api, Button, deviceName, ErrorText, Problem, useTask } from "../../../core/panel/mod.ts";
import type { ActionConfig, Binding } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import type { ActionResult } from "../api/routes.ts";
import { BindingFields } from "./binding_fields.tsx";
import { entriesOf, layerChoices, MAPPER_API, replaceEntry, withKey } from "./edits.ts";
import type { ActionEntry, SharedProps } from "./edits.ts";
import { EFFECT_TYPES, EffectFields } from "./effect_fields.tsx";
import { Checkbox, Collapsible, fieldsOf, TextField } from "./fields.tsx";
import { FIELD_LABELS } from "./labels.ts";
import { ActionStatus } from "./action_status.tsx";
import { Obstacles, TestButton } from "./test_effects.tsx";
import { actionNameFor, inputTitle } from "./descriptions.ts";

const NEW_BINDING: Binding = { input: "", action: "" };
const NEW_EFFECT = EFFECT_TYPES.text.initial;

/** What the editor is opened for. */
export interface EditorTarget {
  /** Undefined for a new action. */
  entry?: ActionEntry;
  /** The binding of the key that was chosen in the drawing. */
  chosen?: Binding;
  /** The first effect of a new action. */
  effect?: Effect;
  /** The devices whose grab checkbox starts out checked. */
  grab?: Record<string, boolean>;
}

interface FormValues {
  /** Identifies the `EditorTarget` that these values belong to. */
  targetId: string;
  name: string;
  action: ActionConfig;
  bindings: Binding[];
  effects: Effect[];
}

/** The last edit that was neither saved nor cancelled. A stray click must not lose it. */
let unsavedForm: FormValues | undefined;

/** The form for one action: its inputs, its effects, and whether to grab its devices. */
export function Editor(props: SharedProps & EditorTarget & { onClose(): void }): VNode {
  const { entry, chosen, effect = NEW_EFFECT, config, save, status } = props;
  const initialForm: FormValues = {
    targetId: JSON.stringify([entry, chosen, effect]),
    name: entry?.name ?? "",
    action: entry?.action ?? {},
    bindings: entry?.bindings ?? [chosen ?? NEW_BINDING],
    effects: entry ? entry.action.do ?? [] : [effect],
  };
  const [form, setForm] = useState(
    unsavedForm?.targetId === initialForm.targetId ? unsavedForm : initialForm,
  );
  const [grabChoices, setGrabChoices] = useState(props.grab ?? {});
  const [testResult, setTestResult] = useState<ActionResult>();
  const heading = useRef<HTMLHeadingElement>(null);
  const task = useTask();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    heading.current!.focus();
    // On closing, the focus returns to the opener, unless the user has moved it out of the form.
    return () => {
      if (document.activeElement?.matches("body, form *")) opener?.focus();
    };
  }, []);

  const updateForm = (changes: Partial<FormValues>): void =>
    setForm((previous) => {
      unsavedForm = { ...previous, ...changes };
      return unsavedForm;
    });
  const setName = (name: string): void => updateForm({ name });
  const setAction = (action: ActionConfig): void => updateForm({ action });
  const setBindings = (bindings: Binding[]): void => updateForm({ bindings });
  const setEffects = (effects: Effect[]): void => updateForm({ effects });
  const close = (): void => {
    unsavedForm = undefined;
    props.onClose();
  };

  const { name, action, bindings, effects } = form;
  const field = fieldsOf(action, setAction);
  const layers = layerChoices(config);
  const devices = [...new Set(bindings.flatMap(({ device }) => device ?? []))]
    .filter((id) => id !== "virtual");
  const isGrabbed = (id: string): boolean => grabChoices[id] ?? Object.hasOwn(config.grab, id);
  const otherNames = new Set(entriesOf(config).map(({ name }) => name));
  if (entry) otherNames.delete(entry.name);
  const suggestedName = uniqueName(actionNameFor(bindings[0]?.input), otherNames);
  const draft = {
    name: name.trim() || suggestedName,
    action: { ...action, do: effects.length > 0 ? effects : undefined },
  };

  /** Saves `edited` in place of the action that was opened. With no argument, deletes it. */
  const commit = async (edited?: ActionEntry): Promise<void> => {
    const stored = entriesOf(config).find(({ name }) => name === entry?.name);
    if (JSON.stringify(stored) !== JSON.stringify(entry)) {
      throw new Problem(412, "This action was changed elsewhere meanwhile.");
    }
    if (edited && otherNames.has(edited.name)) {
      throw new Error(`There is an action "${edited.name}" already. Edit it, or rename this.`);
    }
    let { grab } = config;
    for (const id of devices) {
      const settings = grab[id] ?? { unbound: "pass" };
      grab = withKey(grab, id, isGrabbed(id) ? settings : undefined);
    }
    await save({ ...replaceEntry(config, entry?.name, edited), grab });
    close();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    task.run(() => commit({ ...draft, bindings }));
  };
  const test = async (): Promise<void> => {
    setTestResult(undefined);
    setTestResult(await api("POST", `${MAPPER_API}/test`, draft));
  };

  const bindingFields = bindings.map((binding, index) => (
    <BindingFields
      key={index}
      {...{ binding, layers, apps: status?.apps }}
      onChange={(changed) => setBindings(bindings.with(index, changed))}
      onRemove={() => setBindings(bindings.toSpliced(index, 1))}
    />
  ));

  return (
    <form class="mapper-editor stack" noValidate onSubmit={submit}>
      <h2 ref={heading} tabIndex={-1}>
        {headingOf(props)}
      </h2>
      {!chosen && bindingFields}
      {effects.map((effect, index) => (
        <EffectFields
          key={index}
          {...{ effect, layers }}
          onChange={(changed) => setEffects(effects.with(index, changed))}
          onRemove={() => setEffects(effects.toSpliced(index, 1))}
        />
      ))}
      <TextField label="Label" placeholder="optional, shown on the key" {...field("title")} />
      {devices.map((id) => (
        <Checkbox
          key={id}
          label={`Stop the bound keys of ${deviceName(id)} from typing`}
          value={isGrabbed(id)}
          onChange={(on) => setGrabChoices({ ...grabChoices, [id]: Boolean(on) })}
        />
      ))}
      <Obstacles effects={effects} grabs={devices.some((id) => grabChoices[id])} />
      <Collapsible title="More options" open={effects.length === 0}>
        {chosen && bindingFields}
        <div class="row">
          <Button icon="plus" onClick={() => setBindings([...bindings, NEW_BINDING])}>Input</Button>
          <Button icon="plus" onClick={() => setEffects([...effects, NEW_EFFECT])}>Effect</Button>
        </div>
        <TextField
          label="Action name"
          value={name}
          placeholder={suggestedName}
          onChange={setName}
        />
        <Checkbox
          label="While held, it reports once and not at every poll"
          value={action.behavior === "initial"}
          onChange={(once) => field("behavior").onChange(once && "initial")}
        />
        <Checkbox label="Each effect waits for the one before" {...field("sequential")} />
        <Checkbox
          label="Repeat while held"
          value={action.repeat}
          onChange={(repeat) => setAction({ ...action, repeat: repeat && {} })}
        />
      </Collapsible>
      <ErrorText error={task.error} labels={FIELD_LABELS} />
      <div class="row">
        <button type="submit" class="primary" disabled={task.busy}>Save binding</button>
        <Button onClick={close}>Cancel</Button>
        {entry && <Button icon="trash" onClick={() => task.run(() => commit())}>Delete</Button>}
        <TestButton effects={effects} onTest={() => task.run(test)} />
      </div>
      <div role="status" class="stack">
        <ActionStatus
          name={testResult?.action ?? entry?.name}
          {...testResult ? { results: [testResult] } : status}
        />
      </div>
    </form>
  );
}

function headingOf({ chosen, entry }: EditorTarget): string {
  if (chosen) return inputTitle(chosen.input);
  return entry ? `Edit ${entry.name}` : "New binding";
}

/** Returns `baseName`, with a number such as `-2` added if that name is already used. */
function uniqueName(baseName: string, usedNames: ReadonlySet<string>): string {
  let name = baseName;
  for (let count = 2; usedNames.has(name); count++) name = `${baseName}-${count}`;
  return name;
}
