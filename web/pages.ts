import { Hono } from "hono";
import { html } from "hono/html";
import { type Auth, secretOf, sessionCookie } from "./api/auth.ts";
import { dashboardScript, dashboardStyles } from "./assets.ts";

type Html = ReturnType<typeof html>;

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
    "img-src 'self' blob:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

const LOADING = html`<p id="loading" class="empty">
Preparing the dashboard… If this stays, <a href="/app.js">its script</a> says why.</p>
<script type="module" src="/app.js"></script>`;

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="8" fill="#171a21"/><circle cx="8" cy="16" r="3" fill="#4a5162"/>
<circle cx="16" cy="16" r="3" fill="#4a5162"/><circle cx="24" cy="16" r="3.4" fill="#3dea96"/></svg>`;

/** The dashboard's page, its sign-in page and their files. None of them holds any of the user's data. */
export function dashboardPages(auth: Auth, dataDir: string | undefined): Hono {
  const file = (body: string, type: string): Response =>
    new Response(body, { headers: { ...HEADERS, "content-type": `${type}; charset=utf-8` } });

  return new Hono()
    .get("/", async (c) => {
      const ticket = c.req.query("ticket");
      const offered = ticket ? auth.tickets.redeem(ticket) : c.req.query("token")?.trim();
      const caller = await auth.identify(offered ?? secretOf(c.req.raw));
      if (caller?.scope !== "admin" && caller?.scope !== "read") {
        const refusal = offered !== undefined
          ? "That token does not open the dashboard."
          : ticket && "That link has been used, or is too old. Run blinkbus open again.";
        return c.html(page(signIn(auth.hint, refusal)), refusal ? 401 : 200, HEADERS);
      }
      if (offered === undefined) {
        return c.html(page(LOADING), 200, HEADERS);
      }
      const cookie = sessionCookie(c.req.raw, offered);
      return c.body(null, 303, { ...HEADERS, location: "/", "set-cookie": cookie });
    })
    .get("/app.js", async () => file(await dashboardScript(dataDir), "text/javascript"))
    .get("/app.css", async () => file(await dashboardStyles(), "text/css"))
    .get("/icon.svg", () => file(ICON, "image/svg+xml"))
    .get("/api/docs", (c) => c.redirect("/#/api"));
}

function page(body: Html): Html {
  return html`
    <!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>blinkbus</title>
        <link rel="icon" href="/icon.svg">
        <link rel="stylesheet" href="/app.css">
      </head>
      <body>${body}</body>
    </html>
  `;
}

function signIn(hint: string, refusal: string | undefined): Html {
  return html`
    <main class="sign-in card stack">
      <h1>Sign in to blinkbus</h1>
      <p class="muted">${hint} Or run <code>blinkbus open</code>.</p>
      <form class="stack" action="/">
    <label class="field">Token <input name="token" type="password" required autofocus></label>
    ${refusal ? html`<p class="error" role="alert">${refusal}</p>` : ""}
    <button class="primary">Sign in</button>
      </form>
    </main>
  `;
}
