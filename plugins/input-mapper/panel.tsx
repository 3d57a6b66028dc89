import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  api,
  Button,
  Choice,
  ErrorText,
  Keyboard,
  nameActions,
  type PanelProps,
  useLive,
  useResource,
  useTask,
} from "../../core/panel/mod.ts";
import type { Config } from "./config.ts";
import { Board } from "./panel/board.tsx";
import { type Editing, Editor } from "./panel/editor.tsx";
import { BASE, effectsOf } from "./panel/edits.ts";
import { Fold } from "./panel/fields.tsx";
import { Files } from "./panel/files.tsx";
import { Grabs } from "./panel/grabs.tsx";
import { LayerLights } from "./panel/layer_lights.tsx";
import { Scanners } from "./panel/scanners.tsx";
import { Table } from "./panel/table.tsx";
import { useUndo } from "./panel/use_undo.ts";
import { titleByEffects } from "./panel/words.ts";
import type { Status } from "./api/routes.ts";

const VIEWS = ["Keys", "Table"] as const;

nameActions("input-mapper", titleByEffects);

export default function MapperPanel(props: PanelProps<Config>): VNode {
  const { config, save: store } = props;
  const [view, setView] = useState<typeof VIEWS[number]>("Keys");
  const [editing, setEditing] = useState<Editing>();
  const { data: status } = useResource<Status>(`${BASE}/status`, { everyMs: 500 });
  const { undoable, undo } = useUndo(props);
  const hasKeyboard = useLive("devices")
    .some(({ id, kinds }) => id !== "virtual" && kinds.includes("keyboard"));
  const task = useTask();
  const save = (fields: Partial<Config>): Promise<unknown> => undoable(() => store(fields));
  const shared = { config, save, status, run: task.run };
  const close = (): void => setEditing(undefined);
  const switchTo = (next: typeof view): void => (close(), setView(next));
  const pause = (): unknown => save({ paused: !config.paused });
  const sendsKeys = effectsOf(config).some((effect) => "keys" in effect || "text" in effect);
  const proposed = sendsKeys && !config.layout && status?.desktopLayout !== "us" &&
    status?.desktopLayout;
  const editor = editing && (
    <Editor key={JSON.stringify(editing)} {...shared} {...editing} onClose={close} />
  );

  return (
    <>
      <section class="card stack" aria-label="Bindings">
        <div class="row spread">
          <Choice label="View" options={VIEWS} value={view} onChange={switchTo} />
          <div class="row">
            <Button icon="back" disabled={!undo} onClick={() => (close(), task.run(undo!))}>
              Undo
            </Button>
            <Button icon={config.paused ? "play" : "pause"} onClick={() => task.run(pause)}>
              {config.paused ? "Resume" : "Pause"}
            </Button>
            {view === "Table" && (
              <Button primary icon="plus" onClick={() => setEditing({})}>Add binding</Button>
            )}
          </div>
        </div>
        {config.paused && <p class="notice">Paused: no binding fires and nothing is grabbed.</p>}
        {status?.escaped && (
          <div class="notice row spread">
            Every device is released, so bound keys type too.
            <Button onClick={() => task.run(() => api("POST", `${BASE}/grab`))}>Grab again</Button>
          </div>
        )}
        {proposed && (
          <div class="notice row spread">
            Your desktop has the layout {proposed}, but keys are sent as on a US keyboard.
            <Button onClick={() => task.run(() => save({ layout: "auto" }))}>
              Use the desktop's layout
            </Button>
          </div>
        )}
        {view === "Keys"
          ? <Board {...shared} editing={editing} onEdit={setEditing}>{editor}</Board>
          : <Table {...shared} onEdit={(entry) => setEditing({ entry })}>{editor}</Table>}
      </section>
      <Fold title="Exclusive devices, layer lights, scanners, import and export">
        <div class="columns">
          <Grabs {...shared} />
          <LayerLights {...shared} />
          <Scanners {...shared} />
          <Files config={config} undoable={undoable} />
        </div>
      </Fold>
      <Fold title="Virtual keyboard, to try the bindings for any device" open={!hasKeyboard}>
        <Keyboard />
      </Fold>
      <ErrorText error={task.error} labels={{ layers: "Layer name" }} />
    </>
  );
}
