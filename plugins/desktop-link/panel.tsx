import type { VNode } from "preact";
import type { DesktopState } from "../../core/mod.ts";
import { Card, ErrorText, useEvent, useResource } from "../../core/panel/mod.ts";

const LABEL_BY_REACH = {
  helper: "Connected through blinkbus desktop",
  inside: "The service runs inside it",
  none: "Not connected",
};

/** Shows how the service reaches the desktop, the focused application and the keyboard layout. */
export default function Panel(): VNode {
  const { data, error, reload } = useResource<DesktopState>("/api/plugins/desktop-link/status");
  useEvent("desktop-link.changed", reload);
  return (
    <Card title="Your desktop">
      <ErrorText error={error} />
      {data && (
        <p>
          <span class={`badge ${data.reach === "none" ? "" : "good"}`}>
            {LABEL_BY_REACH[data.reach]}
          </span>
        </p>
      )}
      {data?.focusError && <p class="notice">The focus is not known. {data.focusError}</p>}
      {data && !data.focusError && (
        <p>
          Focused application: <code>{data.app ?? "none"}</code>
        </p>
      )}
      {data?.layout && (
        <p>
          Keyboard layout: <code>{data.layout}</code>
        </p>
      )}
    </Card>
  );
}
