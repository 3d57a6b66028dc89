import type { VNode } from "preact";
import type { Device } from "../../../core/input/device.ts";
import type { Light } from "../../../core/lights/light.ts";
import {
  api,
  Button,
  Card,
  ErrorText,
  Led,
  Switch,
  useEvent,
  useLive,
  useResource,
  useTask,
} from "../../../core/panel/mod.ts";

/** Every device with its lights, and the switch that shares its keys. */
export function DevicesPage(): VNode {
  const devices = useLive("devices");
  const plugins = useLive("plugins");
  return (
    <>
      <h1>Devices</h1>
      <p class="muted">
        Which keys you press stays inside the service. Share a macro pad to see its keys in streams,
        MQTT and external plugins; do not share a keyboard that you type passwords on.
      </p>
      {devices.length === 1 && plugins.map(({ id, title, notice }) =>
        notice && <p key={id} class="notice">{title}: {notice}</p>
      )}
      <div class="columns">
        {devices.map((device) => <DeviceCard key={device.id} device={device} />)}
        <AbsentDevices />
      </div>
    </>
  );
}

/** Sharing outlasts a replug, so it can be ended for a device that is away. */
function AbsentDevices(): VNode | null {
  const { data = [], reload } = useResource<Device[]>("/api/devices?absent=true");
  const task = useTask();
  useEvent("device.*", reload);
  const absent = data.filter(({ state }) => state === "absent");
  if (absent.length === 0) return null;
  const unshare = (id: string): Promise<unknown> =>
    api("PATCH", `/api/devices/${encodeURIComponent(id)}`, { shared: false }).then(reload);
  return (
    <Card title="Shared, but not plugged in">
      {absent.map(({ id }) => (
        <div key={id} class="row spread">
          <code>{id}</code>
          <Button onClick={() => task.run(() => unshare(id))}>
            Stop sharing
          </Button>
        </div>
      ))}
      <ErrorText error={task.error} />
    </Card>
  );
}

function DeviceCard({ device }: { device: Device }): VNode {
  const lights = useLive("lights").filter(({ id }) => device.lights.includes(id));
  const task = useTask();
  const share = (shared: boolean): Promise<boolean> =>
    task.run(() => api("PATCH", `/api/devices/${encodeURIComponent(device.id)}`, { shared }));
  const allow = (light: string, allowed: boolean): Promise<boolean> => {
    const path = light.split("/").map(encodeURIComponent).join("/");
    return task.run(() => api("PATCH", `/api/lights/${path}`, { excluded: !allowed }));
  };
  const badges = (
    <>
      {device.grabbed && <span class="badge warn">grabbed</span>}
      <span class={`badge ${device.error ? "bad" : "good"}`}>{device.state}</span>
    </>
  );
  return (
    <Card title={device.name} tools={badges}>
      <p class="muted">
        <code>{device.id}</code> · {device.kinds.join(", ")} · {device.driver}
      </p>
      <ErrorText error={device.error ?? task.error} />
      {device.notice && <p class="notice">{device.notice}</p>}
      <div class="lights">
        {lights.map((light) => <Led key={light.id} light={light} label={nameOf(light)} />)}
      </div>
      {lights.length > 0 && (
        <div class="row" role="group" aria-label={`Lights of ${device.name} that plugins may use`}>
          <span class="muted">Plugins may use</span>
          {lights.map((light) => (
            <label key={light.id} class="row">
              <input
                type="checkbox"
                checked={!light.excluded}
                onChange={(event) => allow(light.id, event.currentTarget.checked)}
              />
              {nameOf(light)}
            </label>
          ))}
        </div>
      )}
      {lights.map(({ id, caution }) =>
        caution && (
          <p key={id} class="muted">
            Only its id reaches <code>{id}</code>. {caution}
          </p>
        )
      )}
      {device.id !== "virtual" && (
        <div class="row">
          <Switch label={`Share ${device.name}`} on={device.shared} onChange={share} />
          Share its keys
        </div>
      )}
    </Card>
  );
}

function nameOf({ id }: Light): string {
  return id.split("/")[1];
}
