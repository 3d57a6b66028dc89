import type { VNode } from "preact";
import {
  Card,
  ErrorText,
  Led,
  type PanelProps,
  Switch,
  useEvent,
  useLive,
  useResource,
  useTask,
} from "../../core/panel/mod.ts";
import type { LedStatus } from "./api.ts";
import type { Config } from "./config.ts";

/** Lists the machine's LEDs, each with a switch that makes it a light. */
export default function SysfsLedsPanel({ config, save }: PanelProps<Config>): VNode {
  const { data: leds, error, reload } = useResource<LedStatus[]>("/api/plugins/sysfs-leds/leds", {
    everyMs: 5000,
  });
  const lights = useLive("lights");
  const task = useTask();
  useEvent("plugin.changed", reload);
  const pick = (name: string, picked: boolean): Promise<unknown> =>
    save({ leds: picked ? [...config.leds, name] : config.leds.filter((led) => led !== name) });

  return (
    <Card title="LEDs of this machine">
      <p class="muted">
        Pick the ones that blinkbus may use. Each does its usual job until something is shown on it.
      </p>
      <ErrorText error={task.error ?? error} />
      {leds?.length === 0 && <p class="empty">There are none in /sys/class/leds.</p>}
      {leds?.map((led) => {
        const light = lights.find(({ id }) => id === led.light);
        return (
          <div key={led.name} class="sysfs-led">
            <div>
              <div class="row">
                <h3>{led.name}</h3>
                {light && <Led light={light} label="" />}
                {light && <code>{light.id}</code>}
              </div>
              <p class="muted">{led.error ?? factsOf(led)}</p>
            </div>
            <Switch
              label={`Use ${led.name}`}
              on={config.leds.includes(led.name)}
              onChange={(on) => task.run(() => pick(led.name, on))}
            />
          </div>
        );
      })}
    </Card>
  );
}

function factsOf({ maxBrightness, trigger }: LedStatus): string {
  const levels = maxBrightness > 1 ? `${maxBrightness} levels` : "On or off";
  return trigger === "none" ? levels : `${levels} · follows ${trigger}`;
}
