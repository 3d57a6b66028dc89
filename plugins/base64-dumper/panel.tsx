import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Choice, ErrorText } from "../../core/panel/mod.ts";
import { Decoded } from "./panel/decoded.tsx";
import { DumpCard } from "./panel/dump_card.tsx";
import { Encoded } from "./panel/encoded.tsx";
import { LiveBytes } from "./panel/live_bytes.tsx";
import { readBase64, type Reading } from "./panel/reading.ts";
import { SourceBox, typed } from "./panel/source_box.tsx";
import { useWork } from "./panel/work.ts";

const NOTHING: Reading = { bytes: new Uint8Array(), starts: [] };

const MODES = {
  decode: {
    label: "Base64",
    placeholder: "Paste base64, a JWT, PEM or a data: URL, or drop a file",
  },
  encode: { label: "Text to encode", placeholder: "Type text, or drop any file" },
};

export default function Panel(): VNode {
  const [mode, setMode] = useState<keyof typeof MODES>("decode");
  const [source, setSource] = useState(() => typed(""));
  const [marks, setMarks] = useState<Reading["marks"]>();
  const reading = useWork<Reading>(
    async (signal) =>
      mode === "decode" ? await readBase64(source.bytes, marks, signal) : { ...NOTHING, ...source },
    [source, mode, marks],
  ) ?? NOTHING;
  const { fault, note } = reading;

  return (
    <>
      <div class="columns dumper-pair">
        <SourceBox
          {...MODES[mode]}
          source={source}
          invalid={fault !== undefined}
          tools={
            <Choice
              label="Direction"
              options={["decode", "encode"]}
              value={mode}
              onChange={setMode}
            />
          }
          onChange={(source) => {
            setSource(source);
            setMarks(undefined);
          }}
        >
          {note && <p class="muted" role="status">{note}</p>}
          <ErrorText error={fault?.message} />
          {fault && (
            <div class="row spread">
              <code class="dumper-excerpt">
                {fault.before}
                <mark>{fault.character}</mark>
                {fault.after}
              </code>
              {fault.kind === "mark"
                ? (
                  <div class="row">
                    <Button onClick={() => setMarks("separators")}>Separators</Button>
                    <Button onClick={() => setMarks("digits")}>Digits</Button>
                  </div>
                )
                : <Button onClick={() => setMode("encode")}>Dump it as it is</Button>}
            </div>
          )}
        </SourceBox>
        {mode === "decode" ? <Decoded reading={reading} /> : <Encoded bytes={source.bytes} />}
      </div>
      <DumpCard reading={reading} />
      <LiveBytes />
    </>
  );
}
