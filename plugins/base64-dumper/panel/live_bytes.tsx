import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { BusEvent } from "../../../core/mod.ts";
import { Button, Card, isObject, Scroller, useEvent } from "../../../core/panel/mod.ts";
import { HexDumper } from "../dumper/hex_dumper.ts";
import { describeError } from "../paste/errors.ts";
import { PasteReader } from "../paste/paste_reader.ts";
import { concat, runStage } from "../stage.ts";

const MAX_EVENTS = 50;
const MAX_SHOWN_BYTES = 256;

type ByteEvent = BusEvent<{ base64: string; device?: unknown }>;

/** Dumps the latest events whose payload has a `base64` field. */
export function LiveBytes(): VNode {
  const [events, setEvents] = useState<ByteEvent[]>([]);
  const [paused, setPaused] = useState(false);
  const [filter, setFilter] = useState("");
  const [privateDevice, setPrivateDevice] = useState<string>();
  const matchesFilter = (event: ByteEvent): boolean => originOf(event).includes(filter.trim());

  useEvent("*", (event) => {
    const { payload } = event;
    if (paused || !isObject(payload)) return;
    // The service replaces the bytes of a private device with null.
    if (payload.base64 === null && typeof payload.device === "string") {
      setPrivateDevice(payload.device);
    }
    if (typeof payload.base64 !== "string" || !matchesFilter(event as ByteEvent)) return;
    if (payload.device === privateDevice) setPrivateDevice(undefined);
    setEvents((old) => [event as ByteEvent, ...old.slice(0, MAX_EVENTS - 1)]);
  });

  const shown = events.filter(matchesFilter);
  const tools = (
    <>
      <input
        type="search"
        aria-label="Filter by type or device"
        placeholder="Type or device"
        value={filter}
        onInput={({ currentTarget }) => setFilter(currentTarget.value)}
      />
      <Button icon={paused ? "play" : "pause"} onClick={() => setPaused(!paused)}>
        {paused ? "Resume" : "Pause"}
      </Button>
      <Button icon="trash" tooltip="Forget these events" onClick={() => setEvents([])} />
    </>
  );
  return (
    <Card title="Bytes on the bus" tools={tools}>
      {privateDevice && (
        <p class="notice">
          The bytes of {privateDevice} are hidden. Share it under Devices to watch them.
        </p>
      )}
      {shown.length === 0
        ? (
          <p class="empty">
            Events with a base64 field, such as a shared device's reports, show here.
          </p>
        )
        : (
          <Scroller label="Byte events">
            <div class="stack">
              {shown.map((event) => <EventDump key={event.seq} event={event} />)}
            </div>
          </Scroller>
        )}
    </Card>
  );
}

function EventDump({ event }: { event: ByteEvent }): VNode {
  const text = useMemo(() => dumpOf(event.payload.base64), [event]);
  return (
    <div class="dumper-block">
      <p class="row">
        <span class="muted">{new Date(event.time).toLocaleTimeString("en-GB")}</span>
        <code>{originOf(event)}</code>
      </p>
      <pre class="dumper-lines">{text}</pre>
    </div>
  );
}

function originOf({ type, payload: { device } }: ByteEvent): string {
  return typeof device === "string" ? `${type} from ${device}` : type;
}

function dumpOf(base64: string): string {
  const reader = new PasteReader({ lenient: true });
  const bytes = concat([...runStage(reader, [new TextEncoder().encode(base64)])]);
  if (reader.firstError) return describeError(reader.firstError);
  const dump = new HexDumper().dump(bytes.subarray(0, MAX_SHOWN_BYTES));
  const omitted = bytes.length - MAX_SHOWN_BYTES;
  return omitted > 0 ? `${dump}… and ${omitted} more` : dump;
}
