import type { VNode } from "preact";
import {
  actionTitle,
  api,
  Button,
  Card,
  ErrorText,
  useLive,
  useTask,
} from "../../../core/panel/mod.ts";

/** A button for every action, and the checkbox that disables it everywhere. */
export function ActionsPage(): VNode {
  const plugins = useLive("plugins");
  const groups = [...Map.groupBy(useLive("actions"), ({ owner }) => owner)].reverse();
  const task = useTask();
  const call = (method: string, name: string, body?: unknown): Promise<boolean> =>
    task.run(() => api(method, `/api/actions/${encodeURIComponent(name)}`, body));
  return (
    <>
      <h1>Actions</h1>
      <p class="muted">
        An action runs from its button, a key binding, HTTP or MQTT. One that you do not allow runs
        from none.
      </p>
      <ErrorText error={task.error} />
      {groups.map(([owner, actions]) => (
        <Card
          key={owner}
          title={plugins.find(({ id }) => id === owner)?.title ?? "Plugins"}
        >
          <ul class="actions">
            {actions.map(({ name, description, icon, enabled }) => (
              <li key={name}>
                <Button
                  icon={icon}
                  tooltip={`${description} (${name})`.trim()}
                  disabled={!enabled}
                  onClick={() => call("POST", name)}
                >
                  {actionTitle(name)}
                </Button>
                <label class="row muted">
                  <input
                    type="checkbox"
                    aria-label={`Allow ${actionTitle(name)}`}
                    checked={enabled}
                    onChange={() => call("PATCH", name, { enabled: !enabled })}
                  />
                  allow
                </label>
              </li>
            ))}
          </ul>
        </Card>
      ))}
    </>
  );
}
