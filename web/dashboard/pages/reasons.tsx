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
} from "../../../core/panel/mod.ts";

interface Signal {
  id: string;
  label?: string;
  link?: string;
  color?: string;
}

/** The signals of `plugin` that say why they are there. */
export function Reasons({ plugin }: { plugin: string }): VNode | null {
  const path = `/api/plugins/${plugin}/signals`;
  const { data = [], reload } = useResource<Signal[]>(path);
  const task = useTask();
  useEvent("signal.*", reload);
  const labelled = data.filter(({ label }) => label);
  if (labelled.length === 0) return null;
  return (
    <Card title="On the lights">
      <ErrorText error={task.error} />
      <Scroller label="Reasons">
        <ul class="reasons">
          {labelled.map(({ id, label, link, color }) => (
            <li key={id}>
              <i style={{ background: color ?? "" }} />
              {link
                ? <a href={link} target="_blank" rel="noreferrer">{label}</a>
                : <span>{label}</span>}
              <Button onClick={() => task.run(() => api("DELETE", `${path}/${id}`))}>
                Dismiss
              </Button>
            </li>
          ))}
        </ul>
      </Scroller>
    </Card>
  );
}
