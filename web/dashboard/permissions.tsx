import type { VNode } from "preact";
import type { PermissionKind } from "../../core/external/manifest.ts";
import type { ExternalStatus, PluginStatus } from "../../core/host/status.ts";
import { api, Button, Card, ErrorText, Icon, useTask } from "../../core/panel/mod.ts";

const KINDS: Record<PermissionKind, { icon: string; verb: string }> = {
  listen: { icon: "bell", verb: "Hear the events" },
  emit: { icon: "bolt", verb: "Emit the events" },
  action: { icon: "play", verb: "Run the action" },
  net: { icon: "network", verb: "Connect to" },
  read: { icon: "upload", verb: "Read" },
  write: { icon: "download", verb: "Write to" },
};

/** What an external plugin may do, and the button that approves it. */
export function Permissions(
  { plugin, external }: { plugin: PluginStatus; external: ExternalStatus },
): VNode {
  const { file, permissions, unapproved } = external;
  const task = useTask();
  const approve = async (): Promise<void> => {
    await api("POST", `/api/plugins/${plugin.id}/approve`, { permissions });
    if (!plugin.enabled) await api("POST", `/api/plugins/${plugin.id}/enable`);
  };
  return (
    <Card title="Permissions">
      <p class="muted permissions-origin">
        This plugin comes from <code>{file}</code>{" "}
        and runs in a sandbox. It can use the lights and keep its own data
        {permissions.length > 0 ? ", and asks to:" : "."}
      </p>
      {permissions.length > 0 && (
        <ul class="permissions">
          {permissions.map((permission) => (
            <Permission
              key={permission}
              permission={permission}
              approved={!unapproved.includes(permission)}
            />
          ))}
        </ul>
      )}
      <ErrorText error={task.error} />
      {unapproved.length > 0 && (
        <div>
          <Button primary disabled={task.busy} onClick={() => task.run(approve)}>
            Approve and turn on
          </Button>
        </div>
      )}
    </Card>
  );
}

function Permission({ permission, approved }: { permission: string; approved: boolean }): VNode {
  const [kind] = permission.split(" ") as [PermissionKind];
  const target = permission.slice(kind.length + 1);
  return (
    <li>
      <Icon name={KINDS[kind].icon} />
      <div>
        {KINDS[kind].verb} <code>{target}</code>
        <small class="muted">{consequence(kind, target)}</small>
      </div>
      <span class={`badge ${approved ? "good" : "warn"}`}>{approved ? "approved" : "new"}</span>
    </li>
  );
}

/** What a user might not guess from the permission's name. */
function consequence(kind: PermissionKind, target: string): string | undefined {
  if (kind === "listen" && /^(key\.|\*)/.test(target)) {
    return "It learns when you type, but which key only on devices that you have shared.";
  }
  if (kind === "emit" && /^(key|pointer)\./.test(target)) {
    return "It can press the virtual keyboard's keys, and so set off your bindings.";
  }
  if (kind === "net") return "It can send there whatever it hears or reads.";
}
