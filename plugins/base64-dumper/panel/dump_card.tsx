import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Card, Choice, download, Scroller, useTask } from "../../../core/panel/mod.ts";
import { HexDumper } from "../dumper/hex_dumper.ts";
import { sideBySide } from "../side_by_side.ts";
import { type Bytes, concat } from "../stage.ts";
import type { DecodeResult } from "./decode_input.ts";
import { runInSlices, useAsyncResult } from "./background.ts";

const PAGE_CHARACTERS = 40_000;
const MAX_PAGES = 10;
/** In a narrower window, a line has 8 bytes by default. */
const NARROW_WINDOW_PX = 700;

/** Shows the start of the dump, with buttons to show more and to download all of it. */
export function DumpCard({ result }: { result: DecodeResult }): VNode {
  const [layout, setLayout] = useState<"hex" | "side by side">("hex");
  const [bytesPerLine, setBytesPerLine] = useState<"8" | "16" | "32">(
    innerWidth < NARROW_WINDOW_PX ? "8" : "16",
  );
  const [squeeze, setSqueeze] = useState(false);
  const [pages, setPages] = useState(1);
  const task = useTask();
  useEffect(() => setPages(1), [result]);

  const { encoded, marks, bytes } = result;
  const dump = (shouldStop?: (size: number) => boolean): Promise<Bytes[]> => {
    const options = { bytesPerLine: Number(bytesPerLine), squeeze, marks };
    return layout === "side by side" && encoded
      ? runInSlices(sideBySide(options), encoded, shouldStop)
      : runInSlices(new HexDumper(options), bytes, shouldStop);
  };
  const shown = useAsyncResult(async (signal) => {
    const maxLength = pages * PAGE_CHARACTERS;
    const chunks = await dump((size) => signal.aborted || size > maxLength);
    const text = new TextDecoder().decode(concat(chunks));
    const isTruncated = text.length > maxLength;
    return {
      text: isTruncated ? text.slice(0, text.lastIndexOf("\n", maxLength)) : text,
      isTruncated,
    };
  }, [result, layout, bytesPerLine, squeeze, pages]);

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
        value={bytesPerLine}
        onChange={setBytesPerLine}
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
      {shown?.isTruncated && (
        <div class="row">
          {pages < MAX_PAGES && <Button onClick={() => setPages(pages + 1)}>Show more</Button>}
          <span class="muted">This is the start of the dump. Save it to get all of it.</span>
        </div>
      )}
    </Card>
  );
}
