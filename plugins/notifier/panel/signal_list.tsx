import type { VNode } from "preact";
import {
  api,
  Button,
  Card,
  ErrorText,
  Scroller,
  useEvent,
  useResource,
  useTask,
  VirtualLights,
} from "../../../core/panel/mod.ts";
import type { Signal } from "../schema.ts";
import { describePattern, SIGNALS_PATH } from "./fields.ts";

const MINUTE_MS = 60_000;

/** Lists the current signals, the highest priority first. */
export function SignalList(): VNode {
  const { data: signals, error, reload } = useResource<Signal[]>(SIGNALS_PATH, { everyMs: 1000 });
  const task = useTask();
  useEvent("signal.*", reload);
  return (
    <Card title="Showing" tools={<VirtualLights />}>
      <ErrorText error={task.error ?? error} />
      {signals?.length === 0 && (
        <p class="empty">
          Nothing is showing. Try <code>blinkbus run -- make test</code>.
        </p>
      )}
      {signals && signals.length > 0 && (
        <Scroller label="Signals">
          <ul class="notifier-list">
            {signals.map((signal) => (
              <li key={signal.id}>
                <i class="notifier-swatch" style={{ "--swatch": signal.color ?? "" }} />
                <div>
                  {signal.link
                    ? (
                      <a href={signal.link} target="_blank" rel="noreferrer">
                        {signal.label ?? signal.link}
                      </a>
                    )
                    : signal.label} <code>{describePattern(signal.pattern)}</code>
                  <p class="muted">{describeSignal(signal)}</p>
                </div>
                <span class={`badge ${signal.covered ? "" : "good"}`}>
                  {signal.covered ? "beneath" : "on top"}
                </span>
                <Button
                  icon="close"
                  tooltip={`Cancel ${signal.key ?? describePattern(signal.pattern)}`}
                  onClick={() => task.run(() => api("DELETE", `${SIGNALS_PATH}/${signal.id}`))}
                />
              </li>
            ))}
          </ul>
        </Scroller>
      )}
    </Card>
  );
}

function describeSignal({ key, lights, priority, remainingMs, durable }: Signal): string {
  const lifetime = remainingMs === null ? "until cancelled" : `${formatDuration(remainingMs)} left`;
  const parts = [key, lights?.join(", "), `priority ${priority}`, lifetime, durable && "durable"];
  return parts.filter(Boolean).join(" · ");
}

function formatDuration(ms: number): string {
  if (ms < 2 * MINUTE_MS) return `${Math.ceil(ms / 1000)} s`;
  return `${Math.round(ms / MINUTE_MS)} min`;
}
