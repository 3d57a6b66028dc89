import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Button, Card, download, Scroller } from "../../../core/panel/mod.ts";
import type { Bytes } from "../stage.ts";
import { fileTypeOf, formatSize } from "./file_type.ts";
import type { DecodeResult } from "./decode_input.ts";

const MAX_SHOWN_BYTES = 16_384;
/** A block is one of several base64 values in the input. More are shown as a single block. */
const MAX_SHOWN_BLOCKS = 8;

/** Shows the type of the decoded bytes, a preview of them and a download button. */
export function Decoded({ result: { bytes, starts } }: { result: DecodeResult }): VNode {
  const type = fileTypeOf(bytes);
  const showsBlocks = starts.length > 1 && starts.length <= MAX_SHOWN_BLOCKS;
  const tools = (
    <Button
      icon="download"
      disabled={bytes.length === 0}
      onClick={() => download(`decoded.${showsBlocks ? "bin" : type.extension}`, new Blob([bytes]))}
    >
      Download
    </Button>
  );
  return (
    <Card title="Decoded" tools={tools}>
      {bytes.length === 0
        ? <p class="empty">What you paste is decoded here, in your browser.</p>
        : (
          <Scroller label="Decoded content">
            <div class="stack">
              {(showsBlocks ? starts : [0]).map((start, index, all) => (
                <Block key={index} whole={bytes} start={start} end={all[index + 1]} />
              ))}
            </div>
          </Scroller>
        )}
    </Card>
  );
}

function Block({ whole, start, end }: { whole: Bytes; start: number; end?: number }): VNode {
  const bytes = useMemo(() => whole.subarray(start, end), [whole, start, end]);
  const { name, mime, preview } = fileTypeOf(bytes);
  return (
    <div class="dumper-block">
      <p class="row">
        <span class="badge good">{name}</span>
        <span class="muted">{formatSize(bytes)}</span>
      </p>
      {preview === "picture" && <Picture bytes={bytes} mime={mime} />}
      {preview === "text" && (
        <pre class="dumper-text">
          {new TextDecoder().decode(bytes.subarray(0, MAX_SHOWN_BYTES), { stream: true })}
          {bytes.length > MAX_SHOWN_BYTES && "…"}
        </pre>
      )}
    </div>
  );
}

function Picture({ bytes, mime }: { bytes: Bytes; mime: string }): VNode {
  const url = useMemo(() => URL.createObjectURL(new Blob([bytes], { type: mime })), [bytes]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return <img src={url} alt="The decoded picture" />;
}
