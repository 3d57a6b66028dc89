import type { VNode } from "preact";
import type { Device } from "../../../core/input/device.ts";
import type { Light } from "../../../core/lights/light.ts";
import { api, Button, ErrorText, Led, useLive, useTask } from "../../../core/panel/mod.ts";

/** A device's lights, and the way to see each blink and say whether it exists. */
export function DeviceLights({ device }: { device: Device }): VNode | null {
  const lights = useLive("lights").filter(({ id }) => device.lights.includes(id));
  const task = useTask();
  if (lights.length === 0) return null;
  const isPhysical = device.id !== "virtual";
  const call = (method: "PATCH" | "POST", path: string, body?: object): Promise<boolean> =>
    task.run(() =>
      api(method, `/api/lights/${path.split("/").map(encodeURIComponent).join("/")}`, body)
    );
  const box = (light: Light, mark: "missing" | "excluded", label: string): VNode => (
    <td>
      <input
        type="checkbox"
        aria-label={label}
        checked={!light[mark]}
        onChange={(event) => call("PATCH", light.id, { [mark]: !event.currentTarget.checked })}
      />
    </td>
  );
  return (
    <>
      <table class="device-lights" aria-label={`Lights of ${device.name}`}>
        <thead>
          <tr>
            <th>Light</th>
            {isPhysical && <th>Exists</th>}
            <th>Plugins may use</th>
            {isPhysical && <th>Test</th>}
          </tr>
        </thead>
        <tbody>
          {lights.map((light) => {
            const name = light.id.split("/")[1];
            return (
              <tr key={light.id}>
                <td>
                  <Led light={light} label={name} />
                </td>
                {isPhysical && box(light, "missing", `${name} exists`)}
                {box(light, "excluded", `Plugins may use ${name}`)}
                {isPhysical && (
                  <td>
                    <Button onClick={() => call("POST", `${light.id}/blink`)}>
                      Blink<span class="visually-hidden">{` ${name}`}</span>
                    </Button>
                  </td>
                )}
              </tr>
            );
          })}
        </tbody>
      </table>
      <ErrorText error={task.error} />
      {device.kinds.includes("keyboard") && isPhysical && (
        <p class="muted">
          Many keyboards declare more lights than they have. Blink each, and untick those that you
          did not see: the others then show what was meant for them.
        </p>
      )}
      {lights.map(({ id, caution }) =>
        caution && (
          <p key={id} class="muted">
            Only its id reaches <code>{id}</code>. {caution}
          </p>
        )
      )}
    </>
  );
}
