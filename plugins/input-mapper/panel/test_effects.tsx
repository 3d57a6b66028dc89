import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api, Button, Command } from "../../../core/panel/mod.ts";
import type { Effect } from "../effects/schema.ts";
import type { Need, Obstacle } from "../api/routes.ts";
import { MAPPER_API } from "./edits.ts";

const RECHECK_MS = 3000;

/**
 * Shows why these effects cannot work on this machine, if they cannot, with the fix. `grabs` says
 * that a device is about to be grabbed, which also needs the ability to send keys.
 */
export function Obstacles({ effects, grabs }: { effects: Effect[]; grabs: boolean }): VNode {
  const [obstacles, setObstacles] = useState<Obstacle[]>([]);
  const uniqueNeeds = new Set(effects.flatMap(needsOf));
  if (grabs) uniqueNeeds.add("keys");
  const needs = [...uniqueNeeds];
  useEffect(() => {
    let isCurrent = true;
    const check = async (): Promise<void> => {
      try {
        const found = await api<Obstacle[]>("POST", `${MAPPER_API}/obstacles`, { needs });
        if (isCurrent) setObstacles(found);
      } catch {
        // The previous answer stays on screen until a later check succeeds.
      }
    };
    const timer = setInterval(check, RECHECK_MS);
    check();
    return () => {
      isCurrent = false;
      clearInterval(timer);
    };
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

/**
 * The button that runs the effects as a test. If they send keys, a text area gets the focus first,
 * so that the keys are typed there and do not press the button again.
 */
export function TestButton({ effects, onTest }: { effects: Effect[]; onTest(): void }): VNode {
  const textarea = useRef<HTMLTextAreaElement>(null);
  const test = (): void => {
    const sendsKeys = effects.flatMap(needsOf).includes("keys");
    const element = textarea.current!;
    element.hidden = !sendsKeys;
    element.value = "";
    element.focus();
    onTest();
  };
  // A test skips layer effects.
  const hasNothingToTest = effects.every(({ type }) => type === "layer");
  return (
    <>
      <Button icon="play" disabled={hasNothingToTest} onClick={test}>Test</Button>
      <textarea
        ref={textarea}
        hidden
        aria-label="What the test types"
        placeholder="It types here."
      />
    </>
  );
}

/** Returns what an effect needs from the machine in order to work. */
function needsOf(effect: Effect): Need[] {
  if (effect.type === "command") return [effect.desktop ? "desktop" : "command"];
  if (effect.type === "launch") return ["launch"];
  return effect.type === "keys" || effect.type === "text" ? ["keys"] : [];
}
