import type { Cover } from "../../core/lights/light.ts";
import { lightTitle, pluginTitle, useResource } from "../../core/panel/mod.ts";

/** Who is hidden by whom. No event tells of a layer that comes beneath another, so it is polled. */
export function useCovered(): Cover[] {
  return useResource<Cover[]>("/api/lights/covered", { everyMs: 1000 }).data ?? [];
}

/** Says who hides the plugin `id`, and where, if anyone does. */
export function coverText(covers: Cover[], id: string): string | undefined {
  const own = Map.groupBy(covers.filter(({ owner }) => owner === id), ({ by }) => by);
  return Array.from(own, ([by, covers]) => {
    const lights = new Set(covers.map(({ light }) => lightTitle(light.split("/")[1])));
    return `Hidden by ${pluginTitle(by)} on ${[...lights].join(", ")}.`;
  }).join(" ") || undefined;
}
