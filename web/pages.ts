import { type Context, Hono } from "hono";
import { html } from "hono/html";
import { type Auth, secretOf, sessionCookie } from "./api/auth.ts";
import { dashboardScript, dashboardStyles } from "./assets.ts";

type Html = ReturnType<typeof html>;

const SECURITY_HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
    "img-src 'self' blob:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

const LOADING_BODY = html`<p id="loading" class="empty">
Preparing the dashboard… If this stays, <a href="/app.js">its script</a> says why.</p>
<script type="module" src="/app.js"></script>`;

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="8" fill="#171a21"/><circle cx="8" cy="16" r="3" fill="#4a5162"/>
<circle cx="16" cy="16" r="3" fill="#4a5162"/><circle cx="24" cy="16" r="3.4" fill="#3dea96"/></svg>`;

/**
 * Serves the dashboard's page, its sign-in page and their files. None of them contains any user
 * data.
 */
export function dashboardPages(auth: Auth, dataDir: string | undefined): Hono {
  return new Hono()
    .get("/", (c) => serveRoot(c, auth))
    .get("/app.js", async () => fileResponse(await dashboardScript(dataDir), "text/javascript"))
    .get("/app.css", async () => fileResponse(await dashboardStyles(), "text/css"))
    .get("/icon.svg", () => fileResponse(ICON, "image/svg+xml"))
    .get("/api/docs", (c) => c.redirect("/#/api"));
}

/**
 * Serves the dashboard to a signed-in browser, and the sign-in page to any other browser. A valid
 * `?token=` or `?ticket=` sets the cookie and then redirects, which removes the secret from the
 * address bar.
 */
async function serveRoot(c: Context, auth: Auth): Promise<Response> {
  const ticket = c.req.query("ticket");
  const secretInUrl = ticket ? auth.tickets.redeem(ticket) : c.req.query("token")?.trim();
  const caller = await auth.identify(secretInUrl ?? secretOf(c.req.raw));
  const mayOpenDashboard = caller?.scope === "admin" || caller?.scope === "read";
  if (!mayOpenDashboard) {
    let error: string | undefined;
    if (secretInUrl !== undefined) error = "That token does not open the dashboard.";
    else if (ticket) error = "That link has been used, or is too old. Run blinkbus open again.";
    return c.html(page(signInForm(auth.hint, error)), error ? 401 : 200, SECURITY_HEADERS);
  }
  if (secretInUrl === undefined) return c.html(page(LOADING_BODY), 200, SECURITY_HEADERS);
  const cookie = sessionCookie(c.req.raw, secretInUrl);
  return c.body(null, 303, { ...SECURITY_HEADERS, location: "/", "set-cookie": cookie });
}

function fileResponse(body: string, type: string): Response {
  const headers = { ...SECURITY_HEADERS, "content-type": `${type}; charset=utf-8` };
  return new Response(body, { headers });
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

function signInForm(hint: string, error: string | undefined): Html {
  return html`
    <main class="sign-in card stack">
      <h1>Sign in to blinkbus</h1>
      <p class="muted">${hint} Or run <code>blinkbus open</code>.</p>
      <form class="stack" action="/">
    <label class="field">Token <input name="token" type="password" required autofocus></label>
    ${error ? html`<p class="error" role="alert">${error}</p>` : ""}
    <button class="primary">Sign in</button>
      </form>
    </main>
  `;
}
