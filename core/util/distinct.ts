import type * as z from "zod";
import { quote } from "./problem.ts";

/** Refuses duplicate names in an array. Pass it to the array schema's `superRefine`. */
export function distinctNames(items: { name: string }[], ctx: z.RefinementCtx): void {
  const firstIndexes = new Map<string, number>();
  items.forEach(({ name }, index) => {
    if (firstIndexes.getOrInsert(name, index) === index) return;
    const message = `${quote(name)} is taken. Choose another name.`;
    ctx.addIssue({ code: "custom", path: [index, "name"], message });
  });
}
