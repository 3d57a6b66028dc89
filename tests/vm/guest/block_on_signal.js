// Preloaded into the service: SIGUSR2 keeps its main thread busy until /tmp/unblock appears.
import { existsSync } from "node:fs";

Deno.addSignalListener("SIGUSR2", () => {
  while (!existsSync("/tmp/unblock"));
  Deno.removeSync("/tmp/unblock");
});
