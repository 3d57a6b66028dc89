import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  api,
  Button,
  Choice,
  ErrorText,
  Keyboard,
  type PanelProps,
  registerActionNamer,
  useLive,
  useResource,
  useTask,
} from "../../core/panel/mod.ts";
import type { Config } from "./config.ts";
import { Board } from "./panel/board.tsx";
import { Editor, type EditorTarget } from "./panel/editor.tsx";
import { effectsOf, MAPPER_API } from "./panel/edits.ts";
import { Collapsible } from "./panel/fields.tsx";
import { ImportExport } from "./panel/import_export.tsx";
import { Grabs } from "./panel/grabs.tsx";
import { LayerLights } from "./panel/layer_lights.tsx";
import { Scanners } from "./panel/scanners.tsx";
import { Table } from "./panel/table.tsx";
import { useUndo } from "./panel/use_undo.ts";
import { titleByEffects } from "./panel/descriptions.ts";
import type { MapperStatus } from "./api/routes.ts";

const VIEWS = ["Keys", "Table"] as const;
const STATUS_POLL_MS = 500;

registerActionNamer("input-mapper", titleByEffects);

/** The mapper's page: the bindings, as a drawing of the keys or as a table, and their settings. */
export default function MapperPanel(props: PanelProps<Config>): VNode {
  const { config } = props;
  const [view, setView] = useState<typeof VIEWS[number]>("Keys");
  const [editing, setEditing] = useState<EditorTarget>();
  const { data: status } = useResource<MapperStatus>(`${MAPPER_API}/status`, {
    everyMs: STATUS_POLL_MS,
  });
  const { undoable, undo } = useUndo(props);
  const hasKeyboard = useLive("devices")
    .some(({ id, kinds }) => id !== "virtual" && kinds.includes("keyboard"));
  const task = useTask();

  const save = (fields: Partial<Config>): Promise<unknown> => undoable(() => props.save(fields));
  const closeEditor = (): void => setEditing(undefined);
  const switchView = (next: typeof view): void => {
    closeEditor();
    setView(next);
  };
  const undoLastChange = (): void => {
    closeEditor();
    task.run(undo!);
  };
  const togglePause = (): unknown => save({ paused: !config.paused });

  const shared = { config, save, status, run: task.run };
  const suggestedLayout = layoutToSuggest(config, status);
  const editor = editing && (
    <Editor key={JSON.stringify(editing)} {...shared} {...editing} onClose={closeEditor} />
  );

  return (
    <>
      <section class="card stack" aria-label="Bindings">
        <div class="row spread">
          <Choice label="View" options={VIEWS} value={view} onChange={switchView} />
          <div class="row">
            <Button icon="back" disabled={!undo} onClick={undoLastChange}>
              Undo
            </Button>
            <Button icon={config.paused ? "play" : "pause"} onClick={() => task.run(togglePause)}>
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
            <Button onClick={() => task.run(() => api("POST", `${MAPPER_API}/grab`))}>
              Grab again
            </Button>
          </div>
        )}
        {suggestedLayout && (
          <div class="notice row spread">
            Your desktop has the layout {suggestedLayout}, but keys are sent as on a US keyboard.
            <Button onClick={() => task.run(() => save({ layout: "auto" }))}>
              Use the desktop's layout
            </Button>
          </div>
        )}
        {view === "Keys"
          ? <Board {...shared} editing={editing} onEdit={setEditing}>{editor}</Board>
          : <Table {...shared} onEdit={(entry) => setEditing({ entry })}>{editor}</Table>}
      </section>
      <Collapsible title="Exclusive devices, layer lights, scanners, import and export">
        <div class="columns">
          <Grabs {...shared} />
          <LayerLights {...shared} />
          <Scanners {...shared} />
          <ImportExport config={config} undoable={undoable} />
        </div>
      </Collapsible>
      <Collapsible title="Virtual keyboard, to try the bindings for any device" open={!hasKeyboard}>
        <Keyboard />
      </Collapsible>
      <ErrorText error={task.error} labels={{ layers: "Layer name" }} />
    </>
  );
}

/** Returns the desktop's layout if it is not US, but the config sends keys with the US layout. */
function layoutToSuggest(config: Config, status?: MapperStatus): string | undefined {
  const desktopLayout = status?.desktopLayout;
  if (config.layout || !desktopLayout || desktopLayout === "us") return undefined;
  const sendsKeys = effectsOf(config).some((effect) => "keys" in effect || "text" in effect);
  return sendsKeys ? desktopLayout : undefined;
}
