import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  download,
  ErrorText,
  type PanelProps,
  send,
  useResource,
  useTask,
} from "../../core/panel/mod.ts";
import type { Config } from "./config.ts";
import { AddValues } from "./panel/add_values.tsx";
import { BASE, REFRESH_MS } from "./panel/api_paths.ts";
import { Counts } from "./panel/counts.tsx";
import { Detail } from "./panel/detail.tsx";
import { TallyTable } from "./panel/table.tsx";
import type { Summary } from "./summary.ts";

export default function StatsPanel({ config, save }: PanelProps<Config>): VNode {
  const { data = [], error, reload } = useResource<Summary[]>(`${BASE}/tallies`, {
    everyMs: REFRESH_MS,
  });
  const [selectedName, select] = useState("bus.key-interval");
  const task = useTask();
  const selected = data.find(({ name }) => name === selectedName) ?? data[0];
  const exportAs = (file: string, path: string): Promise<boolean> =>
    task.run(async () => download(file, await (await send("GET", `${BASE}/${path}`)).blob()));

  return (
    <>
      {selected && <Detail key={selected.name} tally={selected} onChange={reload} />}
      <Card
        title="Tallies"
        tools={
          <>
            <Button icon="download" onClick={() => exportAs("tallies.csv", "report?format=csv")}>
              Export CSV
            </Button>
            <Button icon="download" onClick={() => exportAs("tallies.json", "tallies")}>
              Export JSON
            </Button>
          </>
        }
      >
        <ErrorText error={task.error ?? error} />
        <TallyTable tallies={data} selectedName={selected?.name} onSelect={select} />
      </Card>
      <Counts perKey={config.perKey} onPerKey={(perKey) => save({ perKey })}>
        <AddValues
          onAdded={(name) => {
            select(name);
            reload();
          }}
        />
      </Counts>
    </>
  );
}
