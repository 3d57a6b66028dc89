import type * as z from "zod";
import { quote } from "./problem.ts";

/** For an array's `superRefine`: refuses an item whose `name` an earlier one has. */
export function distinctNames(items: { name: string }[], ctx: z.RefinementCtx): void {
  const firsts = new Map<string, number>();
  items.forEach(({ name }, index) => {
    if (firsts.getOrInsert(name, index) === index) return;
    const message = `${quote(name)} is taken. Choose another name.`;
    ctx.addIssue({ code: "custom", path: [index, "name"], message });
  });
}
