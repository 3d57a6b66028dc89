import type { VNode } from "preact";
import type { Device } from "../../../core/input/device.ts";
import {
  api,
  Button,
  Card,
  ErrorText,
  Switch,
  useEvent,
  useLive,
  useResource,
  useTask,
} from "../../../core/panel/mod.ts";
import { DeviceLights } from "./device_lights.tsx";

/** Every device with its lights, and the switch that shares its keys. */
export function DevicesPage(): VNode {
  const devices = useLive("devices");
  const { usual = [], onDemand = [] } = Object.groupBy(
    devices,
    ({ inputs }) => inputs ? "onDemand" : "usual",
  );
  const plugins = useLive("plugins");
  return (
    <>
      <h1>Devices</h1>
      <p class="muted">
        Which keys you press stays inside the service. Share a macro pad to see its keys in streams,
        MQTT and external plugins; do not share a keyboard that you type passwords on.
      </p>
      {usual.length === 1 && plugins.map(({ id, title, notice }) =>
        notice && <p key={id} class="notice">{title}: {notice}</p>
      )}
      <div class="columns">
        {usual.map((device) => <DeviceCard key={device.id} device={device} />)}
        {onDemand.length > 0 && <OnDemandDevices devices={onDemand} />}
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

/** A laptop has a dozen, between its buttons and its jacks, so they share one card. */
function OnDemandDevices({ devices }: { devices: Device[] }): VNode {
  return (
    <Card title="Gamepads, dials, buttons and switches">
      <p class="muted">Each is opened only while it is bound, grabbed or shared.</p>
      {devices.map((device) => (
        <div key={device.id} class="device-row">
          <div class="row spread">
            <strong>{device.name}</strong>
            <span class="row">
              <Badges device={device} />
            </span>
          </div>
          <Facts device={device} />
          <Sharing device={device} />
        </div>
      ))}
    </Card>
  );
}

function DeviceCard({ device }: { device: Device }): VNode {
  return (
    <Card title={device.name} tools={<Badges device={device} />}>
      <Facts device={device} />
      <DeviceLights device={device} />
      {device.id !== "virtual" && <Sharing device={device} />}
    </Card>
  );
}

function Badges({ device: { grabbed, error, open, state } }: { device: Device }): VNode {
  return (
    <>
      {grabbed && <span class="badge warn">grabbed</span>}
      {open === false && !error
        ? <span class="badge">not in use</span>
        : <span class={`badge ${error ? "bad" : "good"}`}>{state}</span>}
    </>
  );
}

function Facts({ device }: { device: Device }): VNode {
  return (
    <>
      <p class="muted">
        <code>{device.id}</code> · {device.kinds.join(", ")} · {device.driver}
      </p>
      <ErrorText error={device.error} />
      {device.notice && <p class="notice">{device.notice}</p>}
    </>
  );
}

function Sharing({ device }: { device: Device }): VNode {
  const task = useTask();
  const share = (shared: boolean): Promise<boolean> =>
    task.run(() => api("PATCH", `/api/devices/${encodeURIComponent(device.id)}`, { shared }));
  return (
    <div class="row">
      <Switch label={`Share ${device.name}`} on={device.shared} onChange={share} />
      Share its keys
      <ErrorText error={task.error} />
    </div>
  );
}
