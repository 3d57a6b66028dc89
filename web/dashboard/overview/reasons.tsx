import type { VNode } from "preact";
import {
  actionTitle,
  api,
  Button,
  Card,
  ErrorText,
  lightTitle,
  useEvent,
  useLive,
  useResource,
  useTask,
} from "../../../core/panel/mod.ts";
import { coverText, useCovered } from "../covered.ts";

interface Signal {
  id: string;
  pattern: unknown;
  key?: string;
  label?: string;
  link?: string;
  color?: string;
  lights?: string[];
  covered: boolean;
}

/** Why the lights are on: each signal, and each other plugin that shows on one. */
export function Reasons(): VNode {
  const plugins = useLive("plugins");
  const owners = new Set(useLive("lights").map(({ owner }) => owner));
  const covered = useCovered();
  const source = plugins.find(({ role, state }) => role === "signals" && state === "running");
  const path = source && `/api/plugins/${source.id}/signals`;
  const { data: signals = [], reload } = useResource<Signal[]>(path);
  const task = useTask();
  useEvent("signal.*", reload);
  const effects = plugins.filter((plugin) =>
    plugin !== source && (owners.has(plugin.id) || coverText(covered, plugin.id))
  );
  return (
    <Card title="On the lights">
      <ErrorText error={task.error} />
      {signals.length + effects.length === 0
        ? (
          <p class="muted">
            Nothing but your locks. They could <a href="#/build-light">follow a build</a>.
          </p>
        )
        : (
          <ul class="facts" tabIndex={0} aria-label="Reasons">
            {signals.map(({ id, pattern, key, label, link, color, lights, covered }) => {
              // The signal of a key has the name of its action as its key.
              const text = label ?? (key && actionTitle(key)) ??
                `A signal${typeof pattern === "string" ? `: ${pattern}` : ""}`;
              return (
                <li key={id}>
                  <i style={{ background: color ?? "" }} />
                  <div>
                    {link ? <a href={link} target="_blank" rel="noreferrer">{text}</a> : text}
                    <p class="muted">
                      {covered
                        ? "Hidden by another signal."
                        : `On ${
                          lights?.map(lightTitle).join(", ") ?? "the lock and colour lights"
                        }.`}
                    </p>
                  </div>
                  <Button onClick={() => task.run(() => api("DELETE", `${path}/${id}`))}>
                    Dismiss
                  </Button>
                </li>
              );
            })}
            {effects.map(({ id, title, description }) => (
              <li key={id}>
                <i class={owners.has(id) ? "good" : ""} />
                <div>
                  <a href={`#/plugins/${id}`}>{title}</a>
                  <p class="muted">{coverText(covered, id) ?? description}</p>
                </div>
              </li>
            ))}
          </ul>
        )}
    </Card>
  );
}
