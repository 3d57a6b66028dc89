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

/** Lists the machine's LEDs, each with a switch to use it as a light. */
export default function SysfsLedsPanel({ config, save }: PanelProps<Config>): VNode {
  const { data: leds, error, reload } = useResource<LedStatus[]>("/api/plugins/sysfs-leds/leds", {
    everyMs: 5000,
  });
  const lights = useLive("lights");
  const task = useTask();
  useEvent("plugin.changed", reload);

  /**
   * Returns the trio that includes `led`, if there is one. A "trio" is a red, a green and a blue
   * LED (its "channels") that are used as one light.
   */
  function trioOf(led: LedStatus): LedStatus | undefined {
    return leds?.find(({ channels }) => channels?.includes(led.name));
  }

  /**
   * Adds an LED to the config, or removes it. A trio and its channels cannot be used together, so
   * adding either removes the other.
   */
  function setPicked(led: LedStatus, picked: boolean): Promise<unknown> {
    const { name, channels = [] } = led;
    const removed = picked ? [name, trioOf(led)?.name, ...channels] : [name];
    const kept = config.leds.filter((other) => !removed.includes(other));
    return save({ leds: picked ? [...kept, name] : kept });
  }

  function renderRow(led: LedStatus): VNode {
    const light = lights.find(({ id }) => id === led.light);
    return (
      <div key={led.name} class="sysfs-led">
        <div>
          <div class="row">
            <h3>{led.name}</h3>
            {light && <Led light={light} label="" />}
            {light && <code>{light.id}</code>}
          </div>
          <p class="muted">{led.error ?? summaryOf(led)}</p>
        </div>
        <Switch
          label={`Use ${led.name}`}
          on={config.leds.includes(led.name)}
          onChange={(on) => task.run(() => setPicked(led, on))}
        />
      </div>
    );
  }

  /** Renders an LED, or a trio with its three channels in a collapsible list. */
  function renderGroup(led: LedStatus): VNode {
    const { channels } = led;
    const isChannelPicked = channels?.some((name) => config.leds.includes(name));
    return (
      <div key={led.name} class="sysfs-group">
        {renderRow(led)}
        {channels && (
          <details open={isChannelPicked || undefined}>
            <summary>Each colour alone</summary>
            {leds?.filter(({ name }) => channels.includes(name)).map(renderRow)}
          </details>
        )}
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
      {leds?.filter((led) => !trioOf(led)).map(renderGroup)}
    </Card>
  );
}

function summaryOf({ color, maxBrightness, trigger }: LedStatus): string {
  const parts: string[] = [];
  if (color) parts.push("Colour");
  parts.push(maxBrightness > 1 ? `${maxBrightness} levels` : "On or off");
  if (trigger !== "none") parts.push(`follows ${trigger}`);
  return parts.join(" · ");
}
