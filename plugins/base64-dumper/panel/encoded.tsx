import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  Choice,
  download,
  ErrorText,
  Scroller,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Bytes } from "../stage.ts";
import { fileTypeOf, formatSize } from "./file_type.ts";

/** A wrapped line of 76 characters holds 57 bytes, so the preview ends with a whole line. */
const MAX_SHOWN_BYTES = 57 * 64;

const STYLES = {
  "standard": (bytes: Bytes): string => bytes.toBase64(),
  "URL-safe": (bytes: Bytes): string =>
    bytes.toBase64({ alphabet: "base64url", omitPadding: true }),
  "wrapped": (bytes: Bytes): string => bytes.toBase64().replace(/.{1,76}/g, "$&\n"),
  "data: URL": (bytes: Bytes): string =>
    `data:${fileTypeOf(bytes).mime};base64,${bytes.toBase64()}`,
};
type Style = keyof typeof STYLES;

/** Shows `bytes` as base64, with buttons to copy and to download it. */
export function Encoded({ bytes }: { bytes: Bytes }): VNode {
  const [style, setStyle] = useState<Style>("standard");
  const task = useTask();
  const encode = STYLES[style];
  const isEmpty = bytes.length === 0;
  const tools = (
    <>
      {/* Browsers offer the clipboard only to pages on localhost or HTTPS. */}
      {navigator.clipboard && (
        <Button
          disabled={isEmpty}
          onClick={() => task.run(() => navigator.clipboard.writeText(encode(bytes)))}
        >
          Copy
        </Button>
      )}
      <Button
        icon="download"
        disabled={isEmpty}
        onClick={() => download("encoded.txt", new Blob([encode(bytes)]))}
      >
        Download
      </Button>
    </>
  );
  return (
    <Card title="Encoded" tools={tools}>
      <Choice
        label="Style"
        options={Object.keys(STYLES) as Style[]}
        value={style}
        onChange={setStyle}
      />
      <ErrorText error={task.error} />
      {isEmpty
        ? <p class="empty">What you type is encoded here, in your browser.</p>
        : (
          <Scroller label="Encoded content">
            <div class="dumper-block">
              <p class="row">
                <span class="badge good">{fileTypeOf(bytes).name}</span>
                <span class="muted">{formatSize(bytes)}</span>
              </p>
              <pre class="dumper-text dumper-digits">
              {encode(bytes.subarray(0, MAX_SHOWN_BYTES))}
              {bytes.length > MAX_SHOWN_BYTES && "…"}
              </pre>
            </div>
          </Scroller>
        )}
    </Card>
  );
}
