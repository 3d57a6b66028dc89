import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { CorePayloads } from "../../../core/bus/core_events.ts";
import { eventListeners } from "../../../core/panel/live.ts";
import {
  actionTitle,
  Card,
  deviceName,
  isObject,
  keyTitle,
  useEvent,
  useLive,
  useResource,
} from "../../../core/panel/mod.ts";

const MAX_SHOWN = 4;
/** An action that fires later than this after a key is not that key's doing. */
const CAUSE_MS = 1500;

interface Press {
  time: number;
  input?: string;
  device?: string;
  action?: string;
}

/** How an action's last run went. */
interface Result {
  action: string;
  ok: boolean;
  message: string;
  time: number;
}

/** The latest first. Of keys that did nothing only the last is kept, so no typing shows. */
let presses: Press[] = [];
eventListeners.add(({ type, time, payload }) => {
  const { code, input, device, repeat, name } = payload as Partial<
    CorePayloads["key.down"] & CorePayloads["input.tapped"] & CorePayloads["action.fired"]
  > ?? {};
  const done = presses.filter(({ action }) => action).slice(0, MAX_SHOWN);
  if (type === "key.down" && !repeat && code !== "MouseLeft" || type === "input.tapped") {
    presses = [{ time, device, input: code ?? input }, ...done];
  } else if (type === "action.fired") {
    const [cause] = presses;
    if (!cause?.action && time - cause?.time < CAUSE_MS) {
      presses = [{ ...cause, time, action: name }, ...done];
    }
  }
});

/** What the last keys did, and how that went. */
export function LastKeys(): VNode {
  const mapper = useLive("plugins").find(({ role }) => role === "bindings");
  const path = mapper?.state === "running" ? `/api/plugins/${mapper.id}/status` : undefined;
  const results = useResource<{ results: Result[] }>(path, { everyMs: 1000 }).data?.results ?? [];
  const [seen, setSeen] = useState(presses);
  useEvent("*", () => setSeen(presses));
  const nothing = !path
    ? `${mapper?.title} is off.`
    : isObject(mapper?.config) && mapper.config.paused
    ? `${mapper.title} is paused.`
    : "It fired no action.";
  const earlier = results.filter(({ action }) => !seen.some((press) => press.action === action));
  const shown: Press[] = [...seen, ...earlier].sort((a, b) => b.time - a.time).slice(0, MAX_SHOWN);
  return (
    <Card title="Your last keys">
      {shown.length === 0 && <p class="muted">Press a key to see what it does.</p>}
      <ul class="facts">
        {shown.map(({ time, input, device, action }) => {
          const result = results.find((result) =>
            result.action === action && result.time >= time - 1
          );
          const cause = device && `${input ? keyTitle(input) : "A key"} on ${deviceName(device)}`;
          return (
            <li key={`${time}${action}`}>
              <i class={!action ? "" : result?.ok === false ? "bad" : "good"} />
              <div>
                {[cause, action && actionTitle(action)].filter(Boolean).join(": ")}
                <p class="muted">{action ? result?.message : nothing}</p>
              </div>
            </li>
          );
        })}
      </ul>
    </Card>
  );
}
