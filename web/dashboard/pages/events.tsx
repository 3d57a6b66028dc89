import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { matches } from "../../../core/bus/matches.ts";
import { eventListeners } from "../../../core/panel/live.ts";
import { Button } from "../../../core/panel/mod.ts";
import { sentenceOf } from "../sentences.ts";

const MAX_KEPT_OF_TYPE = 200;
const MAX_TYPES = 100;
const MAX_SHOWN = 200;
const MAX_SENTENCE = 300;
const MAX_JSON = 4000;
const REDRAW_MS = 100;
/** These come by the dozen each second, so they show only when asked for. */
const ROUTINE = ["light.changed", "pointer.move", "key.up"];

interface Line {
  id: number;
  time: number;
  type: string;
  sentence: string;
  json: string;
}

// The log fills from the moment the dashboard opens. No type can push another out.
const log = new Map<string, Line[]>();
let count = 0;
eventListeners.add((event) => {
  const { time, type } = event;
  const lines = log.get(type) ?? [];
  const sentence = sentenceOf(event).slice(0, MAX_SENTENCE);
  const json = JSON.stringify(event, null, 2).slice(0, MAX_JSON);
  if (lines.push({ id: ++count, time, type, sentence, json }) > MAX_KEPT_OF_TYPE) lines.shift();
  log.delete(type);
  if (log.set(type, lines).size > MAX_TYPES) log.delete(log.keys().next().value!);
});

const latest = (): Line[] => [...log.values()].flat().sort((a, b) => b.id - a.id);

/** The live events, newest first, each as a sentence that opens to its JSON. */
export function EventsPage(): VNode {
  const [filter, setFilter] = useState("");
  const [all, setAll] = useState(false);
  const [frozen, setFrozen] = useState<Line[]>();
  const [, setDrawn] = useState(count);
  useEffect(() => {
    const timer = setInterval(() => setDrawn(count), REDRAW_MS);
    return () => clearInterval(timer);
  }, []);

  const lines = (frozen ?? latest()).filter(passes(filter, all)).slice(0, MAX_SHOWN);
  return (
    <>
      <div class="row spread">
        <h1>Events</h1>
        <div class="row">
          <label class="row muted">
            <input type="checkbox" checked={all} onChange={() => setAll(!all)} />
            Lights, motion and releases too
          </label>
          <input
            type="search"
            aria-label="Filter events"
            placeholder="key.* or any text"
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
          <Button
            icon={frozen ? "play" : "pause"}
            onClick={() => setFrozen(frozen ? undefined : latest())}
          >
            {frozen ? "Resume" : "Pause"}
          </Button>
        </div>
      </div>
      <div class="card log">
        {lines.map(({ id, time, type, sentence, json }) => (
          <details key={id} class="entry">
            <summary>
              <Time ms={time} />
              <span>{sentence}</span>
              <span class="badge">{type}</span>
            </summary>
            <pre>{json}</pre>
          </details>
        ))}
        {lines.length === 0 && (
          <p class="empty">{filter ? "No event matches." : "Events appear here as they happen."}</p>
        )}
      </div>
    </>
  );
}

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

/** The time of day, with the date and the milliseconds on hover. */
export function Time({ ms }: { ms: number }): VNode {
  return <time class="muted" title={new Date(ms).toISOString()}>{clock.format(ms)}</time>;
}

/** A line passes if any comma-separated term is a pattern for its type, or text that it holds. */
function passes(filter: string, all: boolean): (line: Line) => boolean {
  const terms = filter.toLowerCase().split(",").map((term) => term.trim()).filter(Boolean);
  return ({ type, sentence, json }) =>
    terms.length === 0
      ? all || !ROUTINE.includes(type)
      : terms.some((term) =>
        matches(term, type) || `${sentence} ${json}`.toLowerCase().includes(term)
      );
}
