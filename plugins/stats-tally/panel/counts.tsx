import type { ComponentChildren, VNode } from "preact";
import {
  api,
  Button,
  Card,
  ErrorText,
  Keyboard,
  Scroller,
  Switch,
  useResource,
  useTask,
} from "../../../core/panel/mod.ts";
import { BASE, REFRESH_MS } from "./api_paths.ts";
import { formatNumber } from "./format.ts";

const MOST_PRESSED_KEYS = 5;

type CountsResponse = Record<"events" | "keys", Record<string, number>>;

interface CountsProps {
  perKey: boolean;
  onPerKey(on: boolean): Promise<unknown>;
  /** The card to show beside the counts by event type. */
  children: ComponentChildren;
}

/** Shows the counts by event type as bars, and the counts by key as a heat map. */
export function Counts({ perKey, onPerKey, children }: CountsProps): VNode {
  const { data, reload } = useResource<CountsResponse>(`${BASE}/counts`, { everyMs: REFRESH_MS });
  const clearTask = useTask();
  const switchTask = useTask();
  const events = highestFirst(data?.events);
  const keys = highestFirst(data?.keys);
  const highestKeyCount = keys[0]?.[1];
  const highestEventCount = events[0]?.[1];
  const heat = Object.fromEntries(keys.map(([code, count]) => [code, count / highestKeyCount]));
  const mostPressed = keys.slice(0, MOST_PRESSED_KEYS)
    .map(([code, count]) => `${code} (${formatNumber(count)})`);

  async function clear(): Promise<void> {
    if (!confirm("Set the counts of events and keys to zero?")) return;
    await clearTask.run(() => api("DELETE", `${BASE}/counts`).then(reload));
  }

  async function toggle(on: boolean): Promise<void> {
    if (!on && !confirm("Stop counting each key, and erase the counts?")) return;
    await switchTask.run(() => onPerKey(on));
  }

  return (
    <>
      <div class="columns">
        {children}
        <Card title="Events" tools={<Button onClick={clear}>Reset counts</Button>}>
          <ErrorText error={clearTask.error} />
          {events.length === 0
            ? <p class="empty">No events yet.</p>
            : (
              <Scroller label="Counts by event type">
                <dl class="tally-counts">
                  {events.map(([type, count]) => (
                    <div key={type} style={{ "--share": `${count / highestEventCount * 100}%` }}>
                      <dt>{type}</dt>
                      <dd>{formatNumber(count)}</dd>
                    </div>
                  ))}
                </dl>
              </Scroller>
            )}
        </Card>
      </div>
      <Card
        title="Key heat map"
        tools={<Switch label="Count each key" on={perKey} onChange={toggle} />}
      >
        <ErrorText error={switchTask.error} />
        {perKey && <Keyboard heat={heat} />}
        <p class="muted">
          {keys.length > 0 &&
            `Most pressed: ${mostPressed.join(", ")}. `}
          {perKey
            ? "A private keyboard's keys are counted 200 at a time, so that their order stays hidden."
            : "Turn this on to count how often each key is pressed. Their order is never kept."}
        </p>
      </Card>
    </>
  );
}

function highestFirst(counts: Record<string, number> = {}): [string, number][] {
  return Object.entries(counts).sort(([, a], [, b]) => b - a);
}
