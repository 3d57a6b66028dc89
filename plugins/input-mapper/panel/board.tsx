import type { RenderableProps, VNode } from "preact";
import { useState } from "preact/hooks";
import {
  actionTitle,
  Button,
  Choice,
  deviceName,
  ErrorText,
  Select,
  useLive,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Binding } from "../config.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { parseInput } from "../parse_input.ts";
import { type Cap, Drawing } from "./drawing.tsx";
import type { Editing } from "./editor.tsx";
import { type Editable, effectsOf, entriesOf, layersOf } from "./edits.ts";
import { InputButton } from "./input_button.tsx";
import { Outcome } from "./outcome.tsx";
import { controlsOf, guessShape, KEYS, type Shape, SHAPES } from "./shapes.ts";
import { useFirstKey } from "./use_capture.ts";

type Props = Editable & { editing?: Editing; onEdit(editing?: Editing): void };

/** One device in one layer, drawn beside the editor. */
export function Board({ editing, onEdit, children, ...shared }: RenderableProps<Props>): VNode {
  const { config, save, status } = shared;
  const devices = useLive("devices")
    .filter(({ id, kinds }) => id !== "virtual" && kinds.some((kind) => kind !== "light"));
  const keyboards = devices.filter(({ kinds }) => kinds.includes("keyboard"));
  const first = config.bindings.length > 0 ? config.bindings[0].device : keyboards[0]?.id;
  const [{ id = first ?? "", pressed }, setDevice] = useState<{ id?: string; pressed?: string }>(
    {},
  );
  const [wanted, setLayer] = useState(DEFAULT_LAYER);
  /** The layer that the next key to be chosen is to turn on. */
  const [keyless, setKeyless] = useState<string>();
  const task = useTask();
  const named = config.bindings.flatMap(({ layer }) => layer ?? []);
  const layers = [...new Set([DEFAULT_LAYER, ...layersOf(config), ...named])];
  const layer = layers.includes(wanted) ? wanted : DEFAULT_LAYER;
  const ids = new Set([
    ...devices.map(({ id }) => id),
    ...config.bindings.flatMap((b) => b.device ?? []),
  ]);

  const shapeOf = (id: string, pressed?: string): Shape => {
    const kept = SHAPES.find(([shape]) => shape === localStorage.getItem(`mapper-shape:${id}`));
    const seen = config.bindings.filter(({ device = "" }) => device === id).map(properInput);
    if (kept || Object.hasOwn(config.scanners, id)) return kept?.[0] ?? "controls";
    return guessShape(devices.find((device) => device.id === id), seen.concat(pressed ?? []));
  };
  const keepShape = (shape: Shape): void => {
    localStorage.setItem(`mapper-shape:${id}`, shape);
    setDevice({ id, pressed });
  };
  const choose = ({ input, binding, inherited }: Cap, id: string, shape: Shape): void => {
    const entry = inherited ? undefined : entriesOf(config).find((e) => e.name === binding?.action);
    const where = { device: id || undefined, layer: layer === DEFAULT_LAYER ? undefined : layer };
    const isNewPad = shape !== "keyboard" && keyboards.length > 1 &&
      keyboards.some((device) => device.id === id) && !config.bindings.some((b) => b.device === id);
    onEdit({
      entry,
      chosen: entry ? { ...binding!, input } : { input, action: "", ...where },
      effect: keyless ? { type: "layer", layer: keyless, mode: "toggle" } : undefined,
      grab: isNewPad && !entry ? { [id]: true } : {},
    });
    setKeyless(undefined);
  };
  const onPress = (input: string, id = ""): void => {
    if (input === "") return;
    setDevice({ id, pressed: input });
    const cap = capsOf(config.bindings, id, layer).find((cap) => cap.input === input);
    choose(cap ?? { input }, id, shapeOf(id, input));
  };
  const addLayer = async (): Promise<void> => {
    const name = prompt("Name of the new layer", `layer${layers.length + 1}`)?.trim();
    if (!name) return;
    await save({ layers: { [name]: {}, ...config.layers } });
    onEdit();
    setLayer(name);
  };
  // A capture would take a key from a device that is grabbed.
  const isFresh = config.bindings.length + Object.keys(config.grab).length === 0;
  useFirstKey(isFresh && !editing, onPress);

  const shape = shapeOf(id, pressed);
  const bound = new Set(capsOf(config.bindings, id, layer));
  const take = (input: string): Cap => {
    const cap = bound.values().find((cap) => cap.input === input && isPlain(cap.binding!));
    return cap && bound.delete(cap) ? cap : { input };
  };
  const device = devices.find((device) => device.id === id);
  const controls = shape === "controls" ? controlsOf(device, id in config.scanners) : [];
  const placed = KEYS[shape].map((place) => ({ ...take(place.code), place }));
  const caps = [...placed, ...controls.map(take), ...bound];
  const { chosen } = editing ?? {};
  if (chosen && !caps.some(({ input }) => input === chosen.input)) {
    caps.push({ input: chosen.input });
  }
  const latest = status?.results.toSorted((a, b) => b.time - a.time)[0]?.action;
  const lacksKey = layer !== DEFAULT_LAYER && !layer.includes("+") &&
    !effectsOf(config).some((effect) => "layer" in effect && effect.layer === layer);

  return (
    <>
      <div class="row mapper-bar">
        <Select
          label="Keys of"
          options={[["", "Any device"], ...[...ids].map((id) => [id, deviceName(id)] as const)]}
          value={id}
          onChange={(id) => (onEdit(), setDevice({ id }))}
        />
        <Select label="Drawn as" options={SHAPES} value={shape} onChange={keepShape} />
        <Choice
          label="Layers"
          options={layers}
          value={layer}
          onChange={(l) => (onEdit(), setLayer(l))}
        />
        <Button icon="plus" onClick={() => task.run(addLayer)}>New layer</Button>
      </div>
      <ErrorText error={task.error} />
      {lacksKey && (
        <div class="notice row spread">
          No key turns {layer} on yet.
          <Button onClick={() => (onEdit(), setKeyless(layer), setLayer(DEFAULT_LAYER))}>
            Choose one
          </Button>
        </div>
      )}
      <div class="mapper-board" data-shape={shape}>
        <Drawing
          {...shared}
          caps={caps}
          isChosen={({ input, binding }) =>
            input === chosen?.input &&
            (!editing?.entry || binding?.action === chosen.action)}
          onChoose={(cap) => (keepShape(shape), choose(cap, id, shape))}
        />
        {children || (
          <div class="mapper-prompt">
            <h2>
              {keyless
                ? `Choose the key that turns ${keyless} on`
                : isFresh
                ? "Press a key on your pad"
                : "Choose a key"}
            </h2>
            <p class="muted">Click one in the drawing to say what it does, or press it.</p>
            <InputButton onCapture={onPress}>Choose by pressing</InputButton>
            {latest && <strong>Last run: {actionTitle(latest)}</strong>}
            <Outcome name={latest} status={status} />
          </div>
        )}
      </div>
    </>
  );
}

/** The bindings that apply to a device in a layer, the most specific first. */
function capsOf(bindings: Binding[], id: string, layer: string): Cap[] {
  const rank = (b: Binding): number =>
    (isPlain(b) ? 4 : 0) + (b.layer ? 2 : 0) + (b.device ? 1 : 0);
  const caps = bindings.filter((b) => (b.device ?? id) === id && (b.layer ?? layer) === layer)
    .sort((a, b) => rank(b) - rank(a)).map((binding) => ({
      binding,
      input: properInput(binding),
      inherited: !binding.layer && layer !== DEFAULT_LAYER,
    }));
  const rivals = Map.groupBy(
    caps,
    ({ input, binding: b }) => [input, b.on ?? "press", b.app, b.held].join(),
  );
  return [...rivals.values()].map(([winner]) => winner);
}

function properInput({ input }: Binding): string {
  return parseInput(input).map((step) => step.join("+")).join(" ");
}

function isPlain({ on = "press", app, held }: Binding): boolean {
  return on === "press" && !app && !held;
}
