import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Choice, ErrorText } from "../../core/panel/mod.ts";
import { Decoded } from "./panel/decoded.tsx";
import { DumpCard } from "./panel/dump_card.tsx";
import { Encoded } from "./panel/encoded.tsx";
import { LiveBytes } from "./panel/live_bytes.tsx";
import { decodeInput, type DecodeResult } from "./panel/decode_input.ts";
import { InputBox, textInput } from "./panel/input_box.tsx";
import { useAsyncResult } from "./panel/background.ts";

const EMPTY_RESULT: DecodeResult = { bytes: new Uint8Array(), starts: [] };

const MODES = {
  decode: {
    label: "Base64",
    placeholder: "Paste base64, a JWT, PEM or a data: URL, or drop a file",
  },
  encode: { label: "Text to encode", placeholder: "Type text, or drop any file" },
};

export default function Panel(): VNode {
  const [mode, setMode] = useState<keyof typeof MODES>("decode");
  const [input, setInput] = useState(() => textInput(""));
  const [marks, setMarks] = useState<DecodeResult["marks"]>();
  const result = useAsyncResult<DecodeResult>(
    async (signal) => {
      if (mode === "encode") return { ...EMPTY_RESULT, bytes: input.bytes };
      return await decodeInput(input.bytes, marks, signal);
    },
    [input, mode, marks],
  ) ?? EMPTY_RESULT;
  const { error, note } = result;

  return (
    <>
      <div class="columns dumper-pair">
        <InputBox
          {...MODES[mode]}
          input={input}
          invalid={error !== undefined}
          tools={
            <Choice
              label="Direction"
              options={["decode", "encode"]}
              value={mode}
              onChange={setMode}
            />
          }
          onChange={(input) => {
            setInput(input);
            setMarks(undefined);
          }}
        >
          {note && <p class="muted" role="status">{note}</p>}
          <ErrorText error={error?.message} />
          {error && (
            <div class="row spread">
              <code class="dumper-excerpt">
                {error.before}
                <mark>{error.character}</mark>
                {error.after}
              </code>
              {error.kind === "ambiguous-mark"
                ? (
                  <div class="row">
                    <Button onClick={() => setMarks("separators")}>Separators</Button>
                    <Button onClick={() => setMarks("digits")}>Digits</Button>
                  </div>
                )
                : <Button onClick={() => setMode("encode")}>Dump it as it is</Button>}
            </div>
          )}
        </InputBox>
        {mode === "decode" ? <Decoded result={result} /> : <Encoded bytes={input.bytes} />}
      </div>
      <DumpCard result={result} />
      <LiveBytes />
    </>
  );
}
