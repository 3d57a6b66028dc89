import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { PluginStatus } from "../../../core/host/status.ts";
import { Button, Card, ErrorText, Problem, useTask } from "../../../core/panel/mod.ts";
import type { Schema } from "../json_schema.ts";
import { Field, humanise } from "./field.tsx";

/** A form made from a plugin's schema. Fields that the user has not touched follow the service. */
export function SettingsForm(
  { plugin, save }: { plugin: PluginStatus; save(fields: object): Promise<unknown> },
): VNode | null {
  const [edits, setEdits] = useState<Record<string, unknown>>({});
  /** What each edited field was when its edit began. */
  const began = useRef(new Map<string, string>()).current;
  const [saved, setSaved] = useState(false);
  const [generation, setGeneration] = useState(0);
  const task = useTask();
  const { properties = {} } = plugin.configSchema as Schema;
  const fields = Object.entries(properties).filter(([, schema]) => schema.form !== false);
  if (fields.length === 0) return null;

  const config = plugin.config as Record<string, unknown>;
  const values = { ...config, ...edits };
  const errors = task.error?.extra.errors ?? [];
  const isWrong = (name: string): boolean =>
    errors.some(({ path }) => path.split(/[.[]/)[0] === name);
  const shownAtFields = errors.length > 0 &&
    errors.every(({ path }) => fields.some(([name]) => path.split(/[.[]/)[0] === name));
  const applying = fields.filter(([name, { when = {} }]) =>
    isWrong(name) || Object.entries(when).every(([other, some]) => some.includes(values[other]))
  );
  const grid = (fields: [string, Schema][]): VNode => (
    <div key={generation} class="fields">
      {fields.map(([name, schema]) => (
        <Field
          key={name}
          name={name}
          path={name}
          schema={schema}
          value={values[name]}
          errors={errors}
          onChange={(value) => {
            setSaved(false);
            if (!Object.hasOwn(edits, name)) began.set(name, JSON.stringify(config[name]));
            setEdits((old) => ({ ...old, [name]: value }));
          }}
        />
      ))}
    </div>
  );
  const reset = (): void => {
    setEdits({});
    setGeneration(generation + 1);
  };
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const succeeded = await task.run(() => {
      const stale = Object.keys(edits).filter((name) =>
        began.get(name) !== JSON.stringify(config[name])
      );
      if (stale.length === 0) return save(edits);
      for (const name of stale) began.set(name, JSON.stringify(config[name]));
      throw new Problem(
        412,
        `${
          stale.map((name) => properties[name].title ?? humanise(name)).join(" and ")
        } was changed elsewhere meanwhile. Save again to overwrite that, ` +
          "or reload to see it.",
      );
    });
    setSaved(succeeded);
    if (succeeded) setEdits({});
  };
  return (
    <Card title="Settings">
      <form class="stack" noValidate onSubmit={submit}>
        {Array.from(Map.groupBy(applying, ([, { section }]) => section), ([section, fields]) =>
          section === undefined ? grid(fields) : (
            <Section
              key={section}
              title={section}
              isWrong={fields.some(([name]) =>
                isWrong(name)
              )}
            >
              {grid(fields)}
            </Section>
          ))}
        {!shownAtFields && (
          <ErrorText
            error={task.error}
            onReload={() => task.run(reset)}
          />
        )}
        <div class="row">
          <button type="submit" class="primary">Save</button>
          {Object.keys(edits).length > 0 && (
            <Button onClick={() => task.run(reset)}>
              Discard
            </Button>
          )}
          <span class="muted" role="status">{saved && "Saved."}</span>
        </div>
      </form>
    </Card>
  );
}

/** Fields that are folded away until they are asked for, or one of them is wrong. */
function Section(
  { title, isWrong, children }: { title: string; isWrong: boolean; children: VNode },
): VNode {
  const [open, setOpen] = useState(false);
  return (
    <details
      class="section"
      open={open || isWrong}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary>{title}</summary>
      {children}
    </details>
  );
}
