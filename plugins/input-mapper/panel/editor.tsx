import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { api, Button, deviceName, ErrorText, Problem, useTask } from "../../../core/panel/mod.ts";
import type { ActionConfig, Binding } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import type { Result } from "../api/routes.ts";
import { BindingFields } from "./binding_fields.tsx";
import { BASE, entriesOf, layerChoices, replaceEntry, withEntry } from "./edits.ts";
import type { Editable, Entry } from "./edits.ts";
import { EffectFields, KINDS } from "./effect_fields.tsx";
import { Check, fieldsOf, Fold, Text } from "./fields.tsx";
import { LABELS } from "./labels.ts";
import { Outcome } from "./outcome.tsx";
import { Obstacles, TestButton } from "./trial.tsx";
import { inputTitle, nameAfter } from "./words.ts";

const NEW_BINDING: Binding = { input: "", action: "" };
const NEW_EFFECT = KINDS.text[2];

/** The last edit that was neither saved nor cancelled, so that a stray click does not lose it. */
let left:
  | { of: string; name: string; action: ActionConfig; bindings: Binding[]; effects: Effect[] }
  | undefined;

/** What the editor is opened on. */
export interface Editing {
  /** Undefined for a new action. */
  entry?: Entry;
  /** The key of the drawing that was chosen. */
  chosen?: Binding;
  /** What a new action starts with: its effect, and the devices to grab. */
  effect?: Effect;
  grab?: Record<string, boolean>;
}

/** The form for one action: its inputs, its effects, and the grab that keeps its keys quiet. */
export function Editor(props: Editable & Editing & { onClose(): void }): VNode {
  const { entry, chosen, effect = NEW_EFFECT, config, save, status } = props;
  const blank = {
    of: JSON.stringify([entry, chosen, effect]),
    name: entry?.name ?? "",
    action: entry?.action ?? {},
    bindings: entry?.bindings ?? [chosen ?? NEW_BINDING],
    effects: entry ? entry.action.do ?? [] : [effect],
  };
  const [edit, setEdit] = useState(left?.of === blank.of ? left : blank);
  const { name, action, bindings, effects } = edit;
  const setter = <Key extends keyof typeof edit>(key: Key) => (value: typeof edit[Key]): void =>
    setEdit((old) => left = { ...old, [key]: value });
  const [setName, setAction] = [setter("name"), setter("action")];
  const [setBindings, setEffects] = [setter("bindings"), setter("effects")];
  const onClose = (): void => (left = undefined, props.onClose());
  const [grabs, setGrabs] = useState(props.grab ?? {});
  const [tested, setTested] = useState<Result>();
  const heading = useRef<HTMLHeadingElement>(null);
  const task = useTask();
  const field = fieldsOf(action, setAction);
  const layers = layerChoices(config);
  const devices = [...new Set(bindings.flatMap(({ device }) => device ?? []))]
    .filter((id) => id !== "virtual");
  const isGrabbed = (id: string): boolean => grabs[id] ?? Object.hasOwn(config.grab, id);
  const others = new Set(entriesOf(config).map(({ name }) => name));
  others.delete(entry?.name!);
  const suggested = freeName(nameAfter(bindings[0]?.input), others);
  const draft = {
    name: name.trim() || suggested,
    action: { ...action, do: effects.length > 0 ? effects : undefined },
  };
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    heading.current!.focus();
    return () => void (document.activeElement?.matches("body, form *") && opener?.focus());
  }, []);

  const commit = async (changed?: Entry): Promise<void> => {
    const now = entriesOf(config).find(({ name }) => name === entry?.name);
    if (JSON.stringify(now) !== JSON.stringify(entry)) {
      throw new Problem(412, "This action was changed elsewhere meanwhile.");
    }
    if (changed && others.has(changed.name)) {
      throw new Error(`There is an action "${changed.name}" already. Edit it, or rename this.`);
    }
    const grab = devices.reduce(
      (grab, id) =>
        withEntry(grab, id, isGrabbed(id) ? grab[id] ?? { unbound: "pass" } : undefined),
      config.grab,
    );
    await save({ ...replaceEntry(config, entry?.name, changed), grab });
    onClose();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    task.run(() => commit({ ...draft, bindings }));
  };
  const test = async (): Promise<void> => {
    setTested(undefined);
    setTested(await api("POST", `${BASE}/test`, draft));
  };
  const inputs = bindings.map((binding, index) => (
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
        {chosen ? inputTitle(chosen.input) : entry ? `Edit ${entry.name}` : "New binding"}
      </h2>
      {!chosen && inputs}
      {effects.map((effect, index) => (
        <EffectFields
          key={index}
          {...{ effect, layers }}
          onChange={(changed) => setEffects(effects.with(index, changed))}
          onRemove={() => setEffects(effects.toSpliced(index, 1))}
        />
      ))}
      <Text label="Label" placeholder="optional, shown on the key" {...field("title")} />
      {devices.map((id) => (
        <Check
          key={id}
          label={`Stop the bound keys of ${deviceName(id)} from typing`}
          value={isGrabbed(id)}
          onChange={(on) => setGrabs({ ...grabs, [id]: !!on })}
        />
      ))}
      <Obstacles effects={effects} grabs={devices.some((id) => grabs[id])} />
      <Fold title="More options" open={effects.length === 0}>
        {chosen && inputs}
        <div class="row">
          <Button icon="plus" onClick={() => setBindings([...bindings, NEW_BINDING])}>Input</Button>
          <Button icon="plus" onClick={() => setEffects([...effects, NEW_EFFECT])}>Effect</Button>
        </div>
        <Text label="Action name" value={name} placeholder={suggested} onChange={setName} />
        <Check
          label="While held, it reports once and not at every poll"
          value={action.behavior === "initial"}
          onChange={(once) => field("behavior").onChange(once && "initial")}
        />
        <Check label="Each effect waits for the one before" {...field("sequential")} />
        <Check
          label="Repeat while held"
          value={action.repeat}
          onChange={(repeat) => setAction({ ...action, repeat: repeat && {} })}
        />
      </Fold>
      <ErrorText error={task.error} labels={LABELS} />
      <div class="row">
        <button type="submit" class="primary" disabled={task.busy}>Save binding</button>
        <Button onClick={onClose}>Cancel</Button>
        {entry && <Button icon="trash" onClick={() => task.run(() => commit())}>Delete</Button>}
        <TestButton effects={effects} onTest={() => task.run(test)} />
      </div>
      <div role="status" class="stack">
        <Outcome
          name={tested?.action ?? entry?.name}
          {...tested ? { results: [tested] } : status}
        />
      </div>
    </form>
  );
}

function freeName(stem: string, taken: ReadonlySet<string>): string {
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}-${count}`;
  return name;
}
