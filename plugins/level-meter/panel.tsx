import type { VNode } from "preact";
import {
  Card,
  ErrorText,
  Led,
  type PanelProps,
  postInput,
  useLive,
  useResource,
} from "../../core/panel/mod.ts";
import type { Config, MeterReading } from "./api.ts";
import { Dial, formatValue } from "./panel/dial.tsx";
import { scaleOf } from "./scale.ts";

export default function LevelMeterPanel({ config }: PanelProps<Config>): VNode {
  const { source, event, field } = config;
  const { data, error } = useResource<MeterReading>("/api/plugins/level-meter/reading", {
    everyMs: 100,
  });
  const pluggedInLights = useLive("lights");
  const scale = scaleOf(config);
  const value = data?.value ?? undefined;
  const postValue = (value: number): unknown => postInput(event, payloadWith(value, field));

  return (
    <Card
      title={source === "event" ? [event, field].filter(Boolean).join(" › ") : scale.title}
      tools={
        <span class={`badge ${data?.moving ? "good" : ""}`}>
          {data?.moving ? "Swinging" : "At rest"}
        </span>
      }
    >
      <ErrorText error={error} />
      <div class="meter">
        <Dial scale={scale} source={source} needle={data?.needle ?? 0} />
        <div class="stack">
          <p class="meter-value">
            {value === undefined ? "–" : formatValue(value)} <span class="muted">{scale.unit}</span>
          </p>
          <div class="lights meter-bar">
            {config.lights.map((name) => {
              const light = pluggedInLights.find(({ id }) =>
                id === name || id.endsWith(`/${name}`)
              );
              return light
                ? <Led key={name} light={light} label={name} />
                : <span key={name} class="badge warn">{name} is unplugged</span>;
            })}
          </div>
          {source === "event" && event.startsWith("user.") && (
            <label class="field">
              Try a value
              <input
                type="range"
                min={scale.min}
                max={scale.max}
                step={(scale.max - scale.min) / 100}
                defaultValue={String(scale.min)}
                onInput={({ currentTarget }) => postValue(currentTarget.valueAsNumber)}
              />
            </label>
          )}
        </div>
      </div>
    </Card>
  );
}

/** Builds a payload with `value` at the path `field`. For `a.b`, that is `{ a: { b: value } }`. */
function payloadWith(value: number, field: string | undefined): unknown {
  const keys = field ? field.split(".") : [];
  return keys.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
}
