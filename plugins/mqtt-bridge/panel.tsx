import type { VNode } from "preact";
import { Card, ErrorText, maskUrl, type PanelProps, useResource } from "../../core/panel/mod.ts";
import type { Config } from "./config.ts";
import type { Status } from "./api.ts";

const CONNECTION_BADGES: Record<Status["connection"], [label: string, tone: string]> = {
  unconfigured: ["No broker", ""],
  connecting: ["Connecting", "warn"],
  connected: ["Connected", "good"],
};

/** Shows the state of the connection, the message counters and the other nodes. */
export default function MqttBridgePanel({ config }: PanelProps<Config>): VNode {
  const { data: status, error } = useResource<Status>("/api/plugins/mqtt-bridge/status", {
    everyMs: 1000,
  });
  if (!status) return <ErrorText error={error} />;
  const [label, tone] = CONNECTION_BADGES[status.connection];
  return (
    <div class="columns">
      <Card title="Broker" tools={<span class={`badge ${tone}`} role="status">{label}</span>}>
        {config.url && (
          <p class="muted mqtt-text">
            <code>{maskUrl(config.url)}</code>, under <code>blinkbus/{config.node}/</code>
          </p>
        )}
        <dl class="mqtt-counts">
          <Counter label="Sent" value={status.sent} />
          <Counter label="Queued" value={status.queued} />
          <Counter label="Dropped" value={status.dropped} warnIfNonzero />
          <Counter label="Received" value={status.received} />
          <Counter label="Refused" value={status.refused} warnIfNonzero />
        </dl>
        {status.lastDrop && <p class="notice">Last drop: {status.lastDrop}</p>}
        {status.lastRefusal && <p class="notice">Last refusal: {status.lastRefusal}</p>}
      </Card>
      <Card title="Other nodes">
        {status.nodes.length === 0
          ? <p class="empty">Other machines on this broker appear here.</p>
          : (
            <ul class="mqtt-nodes">
              {status.nodes.map((node) => <NodeRow key={node.name} {...node} config={config} />)}
            </ul>
          )}
      </Card>
    </div>
  );
}

function Counter(
  { label, value, warnIfNonzero }: { label: string; value: number; warnIfNonzero?: boolean },
): VNode {
  return (
    <div class={warnIfNonzero && value > 0 ? "mqtt-fault" : ""}>
      <dt>{label}</dt>
      <dd>{value.toLocaleString()}</dd>
    </div>
  );
}

function NodeRow({ name, online, config }: Status["nodes"][number] & { config: Config }): VNode {
  const entries = config.receive.filter(({ node }) => node === name || node === "*");
  const types = new Set(entries.flatMap(({ types }) => types));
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
