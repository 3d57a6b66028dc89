import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api, Button, Command } from "../../../core/panel/mod.ts";
import type { Effect } from "../effects/schema.ts";
import type { Need, Obstacle } from "../api/routes.ts";
import { BASE } from "./edits.ts";

const RECHECK_MS = 3000;

/** What keeps these effects, or a grab, from working on this machine, and the fix. */
export function Obstacles({ effects, grabs }: { effects: Effect[]; grabs: boolean }): VNode {
  const [obstacles, setObstacles] = useState<Obstacle[]>([]);
  const needs = [...new Set([...effects.flatMap(needOf), ...grabs ? ["keys"] : []])];
  useEffect(() => {
    let show = setObstacles;
    const ask = (): unknown =>
      api<Obstacle[]>("POST", `${BASE}/obstacles`, { needs }).then((all) => show(all), () => {});
    const timer = setInterval(ask, RECHECK_MS);
    ask();
    return () => (show = () => {}, clearInterval(timer));
  }, [needs.join()]);
  return (
    <>
      {obstacles.map(({ message, command }) => (
        <div key={message} class="notice stack">
          {message} {command && <Command>{command}</Command>}
        </div>
      ))}
    </>
  );
}

/** The button that tests effects. Keys that they send get a box to land in, and not the button. */
export function TestButton({ effects, onTest }: { effects: Effect[]; onTest(): void }): VNode {
  const box = useRef<HTMLTextAreaElement>(null);
  const test = (): void => {
    const types = effects.flatMap(needOf).includes("keys");
    Object.assign(box.current!, { hidden: !types, value: "" }).focus();
    onTest();
  };
  const isIdle = effects.every(({ type }) => type === "layer");
  return (
    <>
      <Button icon="play" disabled={isIdle} onClick={test}>Test</Button>
      <textarea ref={box} hidden aria-label="What the test types" placeholder="It types here." />
    </>
  );
}

function needOf(effect: Effect): Need[] {
  if (effect.type === "command") return [effect.desktop ? "desktop" : "command"];
  if (effect.type === "launch") return ["launch"];
  return effect.type === "keys" || effect.type === "text" ? ["keys"] : [];
}
