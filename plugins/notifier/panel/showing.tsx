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
import { patternName, SIGNALS } from "./fields.ts";

/** The signals, the top one first. */
export function Showing(): VNode {
  const { data: signals, error, reload } = useResource<Signal[]>(SIGNALS, { everyMs: 1000 });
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
      {!!signals?.length && (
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
                    : signal.label} <code>{patternName(signal.pattern)}</code>
                  <p class="muted">{factsOf(signal)}</p>
                </div>
                <span class={`badge ${signal.covered ? "" : "good"}`}>
                  {signal.covered ? "beneath" : "on top"}
                </span>
                <Button
                  icon="close"
                  tooltip={`Cancel ${signal.key ?? patternName(signal.pattern)}`}
                  onClick={() => task.run(() => api("DELETE", `${SIGNALS}/${signal.id}`))}
                />
              </li>
            ))}
          </ul>
        </Scroller>
      )}
    </Card>
  );
}

function factsOf({ key, lights, priority, remainingMs, durable }: Signal): string {
  const left = remainingMs === null ? "until cancelled" : `${durationOf(remainingMs)} left`;
  return [key, lights?.join(", "), `priority ${priority}`, left, durable && "durable"].filter(
    Boolean,
  ).join(" · ");
}

function durationOf(ms: number): string {
  return ms < 120_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}
