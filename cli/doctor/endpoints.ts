import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { type Endpoint, endpoint } from "../../web/api/endpoint.ts";
import { resolveDataDir } from "../data_dir.ts";
import { shellWord } from "../print.ts";
import type Examiner from "./examiner.ts";

const EXAMINER = import.meta.resolve("./examiner.ts");

/** The routes by which the dashboard tells what to type. */
export function doctorEndpoints(core: Core, dataDir: string): Endpoint[] {
  return [
    endpoint({
      method: "GET",
      path: "/api/doctor",
      summary: "Tell why the keyboards and mice that do not work do not, with the fix",
      response: z.array(z.object({
        subject: z.string(),
        paths: z.array(z.string()),
        status: z.enum(["ok", "note", "problem"]),
        code: z.string().optional(),
        cause: z.string().optional(),
        fix: z.string().optional().describe("The steps as one text. Indented lines are commands."),
        steps: z.array(z.object({ text: z.string(), commands: z.array(z.string()) })).optional(),
      })),
    }, async () => {
      using job = core.jobs.open<Examiner>(EXAMINER);
      return await job.call("examine", core.devices.list());
    }),
    endpoint({
      method: "GET",
      path: "/api/installation",
      summary: "Tell how the command line is run on the service's machine",
      response: z.object({
        command: z.string(),
        flags: z.array(z.string()).describe(
          "What a subcommand needs to find this service, quoted for a shell.",
        ),
      }),
    }, async () => {
      const isFound = dataDir === resolveDataDir(undefined);
      return {
        command: (await commandWords()).map(shellWord).join(" "),
        flags: isFound ? [] : ["--data-dir", shellWord(dataDir)],
      };
    }),
  ];
}

/** Its name if that is on the PATH, the launcher beside a package's Deno, or else Deno's own way. */
async function commandWords(): Promise<string[]> {
  const name = Deno.build.os === "windows" ? "blinkbus.cmd" : "blinkbus";
  const find = (folders: string[]): Promise<string | undefined> =>
    Promise.any(folders.map((folder) => Deno.realPath(join(folder, name)))).catch(() => undefined);
  if (await find(Deno.env.get("PATH")?.split(delimiter) ?? [])) return ["blinkbus"];
  const home = dirname(Deno.execPath());
  const launcher = await find([home, join(home, "bin")]);
  return launcher ? [launcher] : [Deno.execPath(), "run", "-A", fileURLToPath(Deno.mainModule)];
}
