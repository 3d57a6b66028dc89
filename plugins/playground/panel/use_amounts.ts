import { useEffect, useRef, useState } from "preact/hooks";
import { api, useEvent, useLive } from "../../../core/panel/mod.ts";
import { type Control, findMapper } from "../controls.ts";

const POLL_MS = 40;
const MOVEMENT_ACTIONS: Control[] = ["playground.left", "playground.right", "playground.jump"];

/**
 * The amount of each action, as the input mapper reports it. An amount above 0 means that the
 * action is active, for example because its key is held.
 */
export type Amounts = Partial<Record<Control, number>>;

/**
 * Returns the latest amounts of the actions that move the figure. Polling of the input mapper
 * starts when one of them fires, and stops when all amounts are 0 again.
 */
export function useAmounts(): Amounts {
  const [amounts, setAmounts] = useState<Amounts>({});
  // `isRunning` starts as true, because the effect below starts the first loop. `hasFired` says
  // that an action has fired since the last request.
  const loop = useRef({ isRunning: true, hasFired: false, isMounted: true }).current;
  const mapperId = findMapper(useLive("plugins"))?.id;

  async function fetchAmounts(): Promise<Amounts> {
    try {
      const path = `/api/plugins/${mapperId}/poll`;
      const response = await api<{ amounts: Amounts }>("POST", path, { actions: MOVEMENT_ACTIONS });
      return response.amounts;
    } catch {
      // The dashboard already has messages for a lost connection and for a mapper that is off.
      return {};
    }
  }

  async function pollWhileActive(): Promise<void> {
    loop.isRunning = true;
    let isActive = false;
    while (loop.isMounted && (isActive || loop.hasFired)) {
      loop.hasFired = false;
      const latest = await fetchAmounts();
      setAmounts(latest);
      isActive = Object.values(latest).some((amount) => amount > 0);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    loop.isRunning = false;
  }

  useEvent("action.fired", ({ payload }) => {
    if (!MOVEMENT_ACTIONS.includes(payload.name as Control)) return;
    loop.hasFired = true;
    if (!loop.isRunning) pollWhileActive();
  });
  useEffect(() => {
    // Discard the first response, which counts the presses from before the panel was opened.
    fetchAmounts().then(pollWhileActive);
    return () => {
      loop.isMounted = false;
    };
  }, []);
  return amounts;
}
