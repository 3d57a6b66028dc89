import type { VNode } from "preact";
import { Keyboard } from "../../../core/panel/mod.ts";
import { FirstSteps } from "../overview/first_steps.tsx";
import { Health, Notices } from "../overview/health.tsx";
import { LastKeys } from "../overview/last_keys.tsx";
import { Reasons } from "../overview/reasons.tsx";

/** The first screen: whether the keyboard works, why a light is on, and what the last keys did. */
export function OverviewPage(): VNode {
  return (
    <>
      <h1 class="visually-hidden">Overview</h1>
      <FirstSteps />
      <Keyboard />
      <p class="muted hint">
        Type or click to try it. Plugins work its lights as they do a real keyboard's.
      </p>
      <div class="answers">
        <Health />
        <Reasons />
        <LastKeys />
      </div>
      <Notices />
    </>
  );
}
