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

  /** A trio and its channels exclude each other, so picking one unpicks the other. */
  function pick({ name, channels = [] }: LedStatus, picked: boolean): Promise<unknown> {
    const trio = leds?.find(({ channels }) => channels?.includes(name))?.name;
    const dropped = picked ? [name, trio, ...channels] : [name];
    const kept = config.leds.filter((led) => !dropped.includes(led));
    return save({ leds: picked ? [...kept, name] : kept });
  }

  function row(led: LedStatus): VNode {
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
          onChange={(on) => task.run(() => pick(led, on))}
        />
      </div>
    );
  }

  return (
    <Card title="LEDs of this machine">
      <p class="muted">
        Pick the ones that blinkbus may use. Each does its usual job until something is shown on it.
      </p>
      <ErrorText error={task.error ?? error} />
      {leds?.length === 0 && <p class="empty">There are none in /sys/class/leds.</p>}
      {leds?.filter(({ name }) => !leds.some(({ channels }) => channels?.includes(name)))
        .map((led) => (
          <div key={led.name} class="sysfs-group">
            {row(led)}
            {led.channels && (
              <details open={led.channels.some((name) => config.leds.includes(name)) || undefined}>
                <summary>Each colour alone</summary>
                {leds.filter(({ name }) =>
                  led.channels!.includes(name)
                ).map(row)}
              </details>
            )}
          </div>
        ))}
    </Card>
  );
}

function factsOf({ color, maxBrightness, trigger }: LedStatus): string {
  const levels = maxBrightness > 1 ? `${maxBrightness} levels` : "On or off";
  const facts = [color && "Colour", levels, trigger !== "none" && `follows ${trigger}`];
  return facts.filter(Boolean).join(" · ");
}
