import type { ComponentChildren, VNode } from "preact";
import { Button, Card, ErrorText, FileButton, Problem, useTask } from "../../../core/panel/mod.ts";
import type { Bytes } from "../stage.ts";
import { sizeOf } from "./file_type.ts";

const MAX_FILE_BYTES = 64 << 20;
/** A browser takes seconds to lay out megabytes in a text box, so more is handled as a file. */
const MAX_PASTED_CHARACTERS = 100_000;

/** What the user has typed, or the file that they have given. */
export interface Source {
  bytes: Bytes;
  text?: string;
  name?: string;
}

/** The source that `text` is. */
export function typed(text: string): Source {
  return { bytes: new TextEncoder().encode(text), text };
}

interface SourceBoxProps {
  label: string;
  placeholder: string;
  source: Source;
  invalid: boolean;
  tools: ComponentChildren;
  onChange(source: Source): void;
  children: ComponentChildren;
}

/** Where text is typed or pasted, or a file is dropped. */
export function SourceBox(
  { label, placeholder, source, invalid, tools, onChange, children }: SourceBoxProps,
): VNode {
  const task = useTask();
  const open = (file: File): unknown =>
    task.run(async () => {
      if (file.size > MAX_FILE_BYTES) {
        const limit = `${MAX_FILE_BYTES >> 20} MiB`;
        throw new Problem(413, `${file.name} is over ${limit}. Use blinkbus dump for it.`);
      }
      onChange({ bytes: await file.bytes(), name: file.name });
    });
  const type = (text: string): unknown => task.run(() => onChange(typed(text)));
  const take = (event: Event, data: DataTransfer | null): void => {
    const text = data?.getData("text") ?? "";
    const long = text.length > MAX_PASTED_CHARACTERS;
    const file = long ? new File([text], "Pasted text") : data?.files[0];
    if (!file) return;
    event.preventDefault();
    open(file);
  };
  return (
    <div
      class="dumper-source"
      onDragOver={(event) => event.dataTransfer?.types.includes("Files") && event.preventDefault()}
      onDrop={(event) => take(event, event.dataTransfer)}
      onPaste={(event) => take(event, event.clipboardData)}
    >
      <Card title="Input" tools={tools}>
        {source.text === undefined
          ? (
            <p class="dumper-file">
              <strong>{source.name}</strong>
              <span class="muted">{sizeOf(source.bytes)}</span>
            </p>
          )
          : (
            <textarea
              aria-label={label}
              aria-invalid={invalid}
              placeholder={placeholder}
              spellcheck={false}
              value={source.text}
              onInput={({ currentTarget }) => type(currentTarget.value)}
            />
          )}
        <div class="row">
          <FileButton onFile={open}>Open a file</FileButton>
          <Button icon="close" disabled={source.text === ""} onClick={() => type("")}>Clear</Button>
        </div>
        <ErrorText error={task.error} />
        {children}
      </Card>
    </div>
  );
}
