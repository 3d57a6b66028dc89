import { useEffect, useRef, useState } from "preact/hooks";
import { api, useEvent, useLive } from "../../../core/panel/mod.ts";
import { type Control, mapperIn } from "../controls.ts";

const POLL_MS = 40;
const POLLED: Control[] = ["playground.left", "playground.right", "playground.jump"];

export type Amounts = Partial<Record<Control, number>>;

/** The latest amounts of the moving actions. It polls from when one fires until all are 0 again. */
export function useAmounts(): Amounts {
  const [amounts, setAmounts] = useState<Amounts>({});
  const loop = useRef({ running: true, fired: false, mounted: true }).current;
  const mapper = mapperIn(useLive("plugins"))?.id;
  const poll = (): Promise<Amounts> =>
    api<{ amounts: Amounts }>("POST", `/api/plugins/${mapper}/poll`, { actions: POLLED })
      // A lost connection and a mapper that is off each have their own message.
      .then(({ amounts }) => amounts, () => ({}));
  const run = async (): Promise<void> => {
    loop.running = true;
    for (let active = false; loop.mounted && (active || loop.fired);) {
      loop.fired = false;
      const latest = await poll();
      setAmounts(latest);
      active = Object.values(latest).some((amount) => amount > 0);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    loop.running = false;
  };

  useEvent("action.fired", ({ payload }) => {
    if (!POLLED.includes(payload.name as Control)) return;
    loop.fired = true;
    if (!loop.running) run();
  });
  useEffect(() => {
    // The first answer holds whatever was pressed before the panel opened.
    poll().then(run);
    return () => void (loop.mounted = false);
  }, []);
  return amounts;
}
