import * as z from "zod";
import { type Auth, secretOf } from "../auth.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const name = z.string().regex(/^\w[\w.-]{0,63}$/, 'expected up to 64 letters, digits and "_.-"');
const scope = z.enum(["read", "signal", "desktop", "admin"]);
const tokenInfo = z.object({ name, scope, createdAt: z.number() });

/** Returns the routes that manage named tokens and issue sign-in tickets. */
export function tokenEndpoints({ tokens, tickets }: Auth): Endpoint[] {
  return [
    endpoint({
      method: "GET",
      path: "/api/tokens",
      summary: "List the named tokens",
      scope: "admin",
      response: z.array(tokenInfo),
    }, () => tokens.list()),
    endpoint({
      method: "POST",
      path: "/api/tokens",
      summary: "Create a token; its secret is shown only in this response",
      body: z.strictObject({ name, scope }),
      response: tokenInfo.extend({ token: z.string() }),
      status: 201,
    }, ({ body }) => tokens.create(body.name, body.scope)),
    endpoint({
      method: "DELETE",
      path: "/api/tokens/{name}",
      summary: "Revoke a token and close its streams",
      params: z.object({ name: z.string() }),
      status: 204,
    }, ({ params }) => tokens.revoke(params.name)),
    endpoint({
      method: "POST",
      path: "/api/tickets",
      summary: "Create a single-use ticket; /?ticket=… signs a browser in with the caller's token",
      response: z.object({ ticket: z.string() }),
      status: 201,
    }, ({ request }) => ({ ticket: tickets.issue(secretOf(request) ?? "") })),
  ];
}
