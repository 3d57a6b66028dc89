import assert from "node:assert/strict";
import { SecretLayout } from "../../core/host/secrets.ts";
import { maskUrl } from "../../core/panel/mask.ts";

Deno.test("the dashboard hides the same parts of an address as the service", () => {
  const layout = new SecretLayout([{ type: "string", secret: "url" }]);
  for (const start of ["http://host", "wss://ada:hush@host:8123", "host"]) {
    for (const path of ["", "/go", "/api/webhook/lamp", "/KEY/a/token/b", `/${"x".repeat(16)}/a`]) {
      for (const end of ["", "?key=hush&flag", "#hush"]) {
        const url = start + path + end;
        assert.equal(maskUrl(url), layout.mask(url));
      }
    }
  }
});
