import type { ComponentChildren, VNode } from "preact";
import { Button, Card, ErrorText, FileButton, Problem, useTask } from "../../../core/panel/mod.ts";
import type { Bytes } from "../stage.ts";
import { formatSize } from "./file_type.ts";

const MIB = 1024 * 1024;
const MAX_FILE_BYTES = 64 * MIB;
/** A browser takes seconds to lay out megabytes in a text box, so a longer paste becomes a file. */
const MAX_PASTED_CHARACTERS = 100_000;

/** Either typed `text`, or a file with its `name`. */
export interface PanelInput {
  bytes: Bytes;
  text?: string;
  name?: string;
}

export function textInput(text: string): PanelInput {
  return { bytes: new TextEncoder().encode(text), text };
}

interface InputBoxProps {
  label: string;
  placeholder: string;
  input: PanelInput;
  invalid: boolean;
  tools: ComponentChildren;
  onChange(input: PanelInput): void;
  children: ComponentChildren;
}

/** The card in which the user types or pastes text, or drops a file. */
export function InputBox(
  { label, placeholder, input, invalid, tools, onChange, children }: InputBoxProps,
): VNode {
  const task = useTask();
  const openFile = (file: File): unknown =>
    task.run(async () => {
      if (file.size > MAX_FILE_BYTES) {
        const limit = `${MAX_FILE_BYTES / MIB} MiB`;
        throw new Problem(413, `${file.name} is over ${limit}. Use blinkbus dump for it.`);
      }
      onChange({ bytes: await file.bytes(), name: file.name });
    });
  const setText = (text: string): unknown => task.run(() => onChange(textInput(text)));
  const handlePasteOrDrop = (event: Event, data: DataTransfer | null): void => {
    const text = data?.getData("text") ?? "";
    const isLong = text.length > MAX_PASTED_CHARACTERS;
    const file = isLong ? new File([text], "Pasted text") : data?.files[0];
    if (!file) return;
    event.preventDefault();
    openFile(file);
  };
  return (
    <div
      class="dumper-source"
      onDragOver={(event) => {
        if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
      }}
      onDrop={(event) => handlePasteOrDrop(event, event.dataTransfer)}
      onPaste={(event) => handlePasteOrDrop(event, event.clipboardData)}
    >
      <Card title="Input" tools={tools}>
        {input.text === undefined
          ? (
            <p class="dumper-file">
              <strong>{input.name}</strong>
              <span class="muted">{formatSize(input.bytes)}</span>
            </p>
          )
          : (
            <textarea
              aria-label={label}
              aria-invalid={invalid}
              placeholder={placeholder}
              spellcheck={false}
              value={input.text}
              onInput={({ currentTarget }) => setText(currentTarget.value)}
            />
          )}
        <div class="row">
          <FileButton onFile={openFile}>Open a file</FileButton>
          <Button icon="close" disabled={input.text === ""} onClick={() => setText("")}>
            Clear
          </Button>
        </div>
        <ErrorText error={task.error} />
        {children}
      </Card>
    </div>
  );
}
