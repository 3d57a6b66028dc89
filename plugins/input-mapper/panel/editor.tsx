import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  ErrorText,
  type PanelProps,
  useLive,
  useTask,
} from "../../../core/panel/mod.ts";
import type { ActionConfig, Binding, Config } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { BindingFields } from "./binding_fields.tsx";
import { entriesOf, type Entry, layersOf, replaceEntry, withEntry } from "./edits.ts";
import { EffectFields, KINDS } from "./effect_fields.tsx";
import { Check, Select, Text } from "./fields.tsx";

const NEW_BINDING: Binding = { input: "", action: "" };
const NEW_EFFECT = KINDS.webhook[1];
const BEHAVIORS = [["normal", "At every poll"], ["initial", "Once"]] as const;

interface Props extends Omit<PanelProps<Config>, "plugin"> {
  /** Undefined for a new action. */
  entry?: Entry;
  /** The applications that have had the focus. */
  apps: string[];
  onClose(): void;
}

/** The form for one action: its inputs, its effects, and the grab that keeps its keys quiet. */
export function Editor({ entry, apps, config, save, onClose }: Props): VNode {
  const [name, setName] = useState(entry?.name ?? "");
  const [action, setAction] = useState<ActionConfig>(entry?.action ?? {});
  const [bindings, setBindings] = useState(entry?.bindings ?? [NEW_BINDING]);
  const [effects, setEffects] = useState<Effect[]>(entry ? entry.action.do ?? [] : [NEW_EFFECT]);
  const [grabs, setGrabs] = useState<Record<string, boolean>>({});
  const task = useTask();
  const layers = layersOf(config);
  const devices = useLive("devices")
    .filter(({ id }) => id !== "virtual" && bindings.some(({ device }) => device === id));
  const others = new Set(
    entriesOf(config).map(({ name }) => name).filter((n) => n !== entry?.name),
  );
  // An action's name is public, and a card's number must not be.
  const suggested = freeName(bindings[0]?.input.replace(/(?<=scan):.*/is, "") ?? "", others);

  const commit = async (changed?: Entry): Promise<void> => {
    const saved = await task.run(() => {
      const now = entriesOf(config).find(({ name }) => name === entry?.name);
      if (JSON.stringify(now) !== JSON.stringify(entry)) {
        throw new Error("This action was changed elsewhere meanwhile. Cancel, and edit it again.");
      }
      if (changed && others.has(changed.name)) {
        throw new Error(`There is an action "${changed.name}" already. Edit it, or rename this.`);
      }
      const grab = devices.filter(({ id }) => Object.hasOwn(grabs, id)).reduce(
        (grab, { id }) =>
          withEntry(grab, id, grabs[id] ? grab[id] ?? { unbound: "pass" } : undefined),
        config.grab,
      );
      return save({ ...replaceEntry(config, entry?.name, changed), grab });
    });
    if (saved) onClose();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    const changed = { ...action, do: effects.length > 0 ? effects : undefined };
    commit({ name: name.trim() || suggested, action: changed, bindings });
  };
  const problems = task.error?.extra.errors?.map(({ path, message }) =>
    `${path.split(".").at(-1)}: ${message}`
  );

  return (
    <Card title={entry ? `Edit ${entry.name}` : "New binding"}>
      <form class="stack" noValidate onSubmit={submit}>
        {bindings.map((binding, index) => (
          <BindingFields
            key={index}
            binding={binding}
            apps={apps}
            layers={layers}
            onChange={(changed) => setBindings(bindings.with(index, changed))}
            onRemove={() => setBindings(bindings.toSpliced(index, 1))}
          />
        ))}
        {devices.map(({ id, name }) => (
          <label key={id} class="row">
            <input
              type="checkbox"
              checked={grabs[id] ?? Object.hasOwn(config.grab, id)}
              onChange={(event) => setGrabs({ ...grabs, [id]: event.currentTarget.checked })}
            />
            Grab {name}, so that its bound keys type nothing
          </label>
        ))}
        {effects.map((effect, index) => (
          <EffectFields
            key={index}
            effect={effect}
            layers={layers}
            onChange={(changed) => setEffects(effects.with(index, changed))}
            onRemove={() => setEffects(effects.toSpliced(index, 1))}
          />
        ))}
        <div class="row">
          <Button icon="plus" onClick={() => setBindings([...bindings, NEW_BINDING])}>Input</Button>
          <Button icon="plus" onClick={() => setEffects([...effects, NEW_EFFECT])}>Effect</Button>
        </div>
        <div class="mapper-fields">
          <Text label="Action name" value={name} placeholder={suggested} onChange={setName} />
          <Text
            label="Title"
            value={action.title}
            placeholder="for its button"
            onChange={(title) => setAction({ ...action, title: title || undefined })}
          />
          <Select
            label="While held, it reports"
            options={BEHAVIORS}
            value={action.behavior ?? "normal"}
            onChange={(behavior) => setAction({ ...action, behavior })}
          />
        </div>
        <div class="row">
          <Check
            label="Each effect waits for the one before"
            value={action.sequential}
            onChange={(sequential) => setAction({ ...action, sequential })}
          />
          <Check
            label="Repeat while held"
            value={action.repeat}
            onChange={(repeat) => setAction({ ...action, repeat: repeat && {} })}
          />
        </div>
        <ErrorText error={problems?.join("\n") ?? task.error} />
        <div class="row spread">
          <div class="row">
            <button type="submit" class="primary" disabled={task.busy}>Save binding</button>
            <Button onClick={onClose}>Cancel</Button>
          </div>
          {entry && <Button icon="trash" onClick={() => commit()}>Delete</Button>}
        </div>
      </form>
    </Card>
  );
}

function freeName(input: string, taken: ReadonlySet<string>): string {
  const stem = input.match(/[a-z\d]+/gi)?.join("-").slice(0, 80) ?? "action";
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}-${count}`;
  return name;
}
