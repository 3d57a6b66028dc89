import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Card, Choice, download, Scroller, useTask } from "../../../core/panel/mod.ts";
import { HexDumper } from "../dumper/hex_dumper.ts";
import { sideBySide } from "../side_by_side.ts";
import { concat } from "../stage.ts";
import type { Reading } from "./reading.ts";
import { inSlices, useWork } from "./work.ts";

const PAGE_CHARACTERS = 40_000;
const MAX_PAGES = 10;

/** The start of the dump, more of it on request, and all of it as a download. */
export function DumpCard({ reading }: { reading: Reading }): VNode {
  const [layout, setLayout] = useState<"hex" | "side by side">("hex");
  const [size, setSize] = useState<"8" | "16" | "32">(innerWidth < 700 ? "8" : "16");
  const [squeeze, setSqueeze] = useState(false);
  const [pages, setPages] = useState(1);
  const task = useTask();
  useEffect(() => setPages(1), [reading]);

  const { encoded, marks, bytes } = reading;
  const dump = (enough?: (size: number) => boolean): ReturnType<typeof inSlices> => {
    const options = { bytesPerLine: Number(size), squeeze, marks };
    return layout === "side by side" && encoded
      ? inSlices(sideBySide(options), encoded, enough)
      : inSlices(new HexDumper(options), bytes, enough);
  };
  const shown = useWork(async (signal) => {
    const most = pages * PAGE_CHARACTERS;
    const text = new TextDecoder()
      .decode(concat(await dump((size) => signal.aborted || size > most)));
    const cut = text.length > most;
    return { text: cut ? text.slice(0, text.lastIndexOf("\n", most)) : text, cut };
  }, [reading, layout, size, squeeze, pages]);

  const tools = (
    <>
      {encoded && (
        <Choice
          label="Layout"
          options={["hex", "side by side"]}
          value={layout}
          onChange={setLayout}
        />
      )}
      <Choice
        label="Bytes per line"
        options={["8", "16", "32"]}
        value={size}
        onChange={setSize}
      />
      <label class="row">
        <input type="checkbox" checked={squeeze} onChange={() => setSqueeze(!squeeze)} />
        Squeeze
      </label>
      <Button
        icon="download"
        disabled={task.busy || bytes.length === 0}
        onClick={() => task.run(async () => download("dump.txt", new Blob(await dump())))}
      >
        Save dump
      </Button>
    </>
  );
  return (
    <Card title="Dump" tools={tools}>
      {bytes.length === 0 ? <p class="empty">No bytes yet.</p> : (
        <Scroller label="Dump">
          <pre class="dumper-lines">{shown?.text}</pre>
        </Scroller>
      )}
      {shown?.cut && (
        <div class="row">
          {pages < MAX_PAGES && <Button onClick={() => setPages(pages + 1)}>Show more</Button>}
          <span class="muted">This is the start of the dump. Save it to get all of it.</span>
        </div>
      )}
    </Card>
  );
}
