import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { LogLine } from "../../../core/log/log.ts";
import { Choice, ErrorText, pluginTitle, useResource } from "../../../core/panel/mod.ts";
import { Time } from "./events.tsx";

const LEVELS = { Everything: "info", Warnings: "warn", Errors: "error" };
const TONES = { info: "", warn: "warn", error: "bad" };

/** The service's log, newest first. */
export function LogPage(): VNode {
  const [shown, setShown] = useState<keyof typeof LEVELS>("Everything");
  const { data, error } = useResource<LogLine[]>(`/api/logs?level=${LEVELS[shown]}`, {
    everyMs: 1000,
  });
  const options = Object.keys(LEVELS) as typeof shown[];
  return (
    <>
      <div class="row spread">
        <h1>Log</h1>
        <Choice label="Show" options={options} value={shown} onChange={setShown} />
      </div>
      <ErrorText error={error} />
      <div class="card log">
        {data?.toReversed().map(({ seq, time, level, source, message }) => (
          <p key={seq}>
            <Time ms={time} />
            <span>
              <strong>{pluginTitle(source)}</strong> {message}
            </span>
            <span class={`badge ${TONES[level]}`}>{level}</span>
          </p>
        ))}
        {data?.length === 0 && <p class="empty">Nothing has been logged.</p>}
      </div>
    </>
  );
}
