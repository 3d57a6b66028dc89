import type { VNode } from "preact";
import { Card, ErrorText, maskUrl, type PanelProps, useResource } from "../../core/panel/mod.ts";
import type { Config } from "./config.ts";
import type { Status } from "./status.ts";

const CONNECTIONS: Record<Status["connection"], [label: string, tone: string]> = {
  unconfigured: ["No broker", ""],
  connecting: ["Connecting", "warn"],
  connected: ["Connected", "good"],
};

/** The connection, what has passed over it, and who else is there. */
export default function Panel({ config }: PanelProps<Config>): VNode {
  const { data: status, error } = useResource<Status>("/api/plugins/mqtt-bridge/status", {
    everyMs: 1000,
  });
  if (!status) return <ErrorText error={error} />;
  const [label, tone] = CONNECTIONS[status.connection];
  return (
    <div class="columns">
      <Card title="Broker" tools={<span class={`badge ${tone}`} role="status">{label}</span>}>
        {config.url && (
          <p class="muted mqtt-text">
            <code>{maskUrl(config.url)}</code>, under <code>blinkbus/{config.node}/</code>
          </p>
        )}
        <dl class="mqtt-counts">
          <Count label="Sent" value={status.sent} />
          <Count label="Queued" value={status.queued} />
          <Count label="Dropped" value={status.dropped} isFault />
          <Count label="Received" value={status.received} />
          <Count label="Refused" value={status.refused} isFault />
        </dl>
        {status.lastDrop && <p class="notice">Last drop: {status.lastDrop}</p>}
        {status.lastRefusal && <p class="notice">Last refusal: {status.lastRefusal}</p>}
      </Card>
      <Card title="Other nodes">
        {status.nodes.length === 0
          ? <p class="empty">Other machines on this broker appear here.</p>
          : (
            <ul class="mqtt-nodes">
              {status.nodes.map((node) => <Node key={node.name} {...node} config={config} />)}
            </ul>
          )}
      </Card>
    </div>
  );
}

function Count(
  { label, value, isFault }: { label: string; value: number; isFault?: boolean },
): VNode {
  return (
    <div class={isFault && value > 0 ? "mqtt-fault" : ""}>
      <dt>{label}</dt>
      <dd>{value.toLocaleString()}</dd>
    </div>
  );
}

function Node({ name, online, config }: Status["nodes"][number] & { config: Config }): VNode {
  const types = new Set(
    config.receive.filter(({ node }) => node === name || node === "*").flatMap(({ types }) =>
      types
    ),
  );
  return (
    <li>
      <div class="mqtt-text">
        <strong>{name}</strong>
        <p class="muted">
          {types.size > 0 ? `Receiving ${[...types].join(", ")}` : "Nothing comes in"}
        </p>
      </div>
      <span class={`badge ${online ? "good" : ""}`}>{online ? "Online" : "Offline"}</span>
    </li>
  );
}
