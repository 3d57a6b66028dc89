import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Icon, isObject, useLive } from "../../../core/panel/mod.ts";
import { turnOn } from "../plugin_state.tsx";

const HIDDEN = "hide-first-steps";

/** Stops offering the light for builds, which may need no setting and so leave no trace. */
export function markBuildLightDone(): void {
  localStorage.setItem("build-light", "done");
}

/** Offers the two jobs that most people come for, each until it is done. */
export function FirstSteps(): VNode | null {
  const [hidden, setHidden] = useState(HIDDEN in localStorage);
  const plugins = useLive("plugins");
  const mapper = plugins.find(({ role }) => role === "bindings");
  const has = (field: string): boolean =>
    plugins.some(({ config }) => isObject(config) && Object.keys(config[field] ?? {}).length > 0);
  const needsPad = mapper && !has("bindings");
  const needsLight = plugins.length > 0 && !("build-light" in localStorage) &&
    !["hooks", "polls", "rules"].some(has);
  if (hidden || !needsPad && !needsLight) return null;
  const hide = (): void => {
    localStorage.setItem(HIDDEN, "");
    setHidden(true);
  };
  return (
    <section class="first-steps" aria-label="First steps">
      {needsPad && (
        <a class="card" href={`#/plugins/${mapper.id}`} onClick={() => turnOn(mapper)}>
          <Icon name="keyboard" />
          <strong>Make a macro pad</strong>
          Have a key open a program, type a text or call Home Assistant.
        </a>
      )}
      {needsLight && (
        <a class="card" href="#/build-light">
          <Icon name="bulb" />
          <strong>Put a build on a light</strong>
          See at a glance whether it is running, has passed or has failed.
        </a>
      )}
      <Button icon="close" tooltip="Hide the first steps" onClick={hide} />
    </section>
  );
}
