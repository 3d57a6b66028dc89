import * as z from "zod";
import { actionSchema } from "../../../core/actions/action.ts";
import type { Core } from "../../../core/core.ts";
import { messageOf, Problem, quote } from "../../../core/util/problem.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

/** The amount is the number that an action is fired with, such as how far a dial has turned. */
const MAX_AMOUNT = 1e6;

const params = z.object({ name: z.string() });

/** Returns the routes that list, run and disable actions. */
export function actionEndpoints({ actions }: Core): Endpoint[] {
  return [
    endpoint({
      method: "GET",
      path: "/api/actions",
      summary: "List the actions",
      response: z.array(actionSchema),
    }, () => actions.list()),
    endpoint({
      method: "POST",
      path: "/api/actions/{name}",
      summary: "Run an action",
      params,
      // `prefault` treats a missing body as `{}`, so the default amount applies then too.
      body: z.strictObject({ amount: z.number().positive().max(MAX_AMOUNT).default(1) }).prefault(
        {},
      ),
      response: z.object({ name: z.string(), amount: z.number() }),
    }, async ({ params: { name }, body: { amount } }) => {
      try {
        await actions.run(name, amount, "http");
      } catch (error) {
        if (error instanceof Problem) throw error;
        throw new Problem(502, {
          code: "action-failed",
          cause: `The action ${quote(name)} failed: ${messageOf(error)}`,
        });
      }
      return { name, amount };
    }),
    endpoint({
      method: "PATCH",
      path: "/api/actions/{name}",
      summary: "Enable or disable an action everywhere",
      params,
      body: z.strictObject({ enabled: z.boolean() }),
      response: actionSchema,
    }, ({ params, body }) => actions.setEnabled(params.name, body.enabled)),
  ];
}
