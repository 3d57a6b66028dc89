import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { type Endpoint, endpoint } from "../../web/api/endpoint.ts";
import { resolveDataDir } from "../data_dir.ts";
import { shellQuote } from "../print.ts";
import type InputJob from "./input_job.ts";

const INPUT_JOB_URL = import.meta.resolve("./input_job.ts");

/**
 * Returns the routes that the dashboard uses to show device problems and the commands to fix them.
 */
export function doctorEndpoints(core: Core, dataDir: string): Endpoint[] {
  return [
    endpoint({
      method: "GET",
      path: "/api/doctor",
      summary: "Check the keyboards and mice, and give the cause and the fix of each problem",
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
      using job = core.jobs.open<InputJob>(INPUT_JOB_URL);
      return await job.call("examine", core.devices.list());
    }),
    endpoint({
      method: "GET",
      path: "/api/installation",
      summary: "Show how to run the blinkbus command on the service's machine",
      response: z.object({
        command: z.string(),
        flags: z.array(z.string()).describe(
          "The flags that a subcommand needs to find this service, quoted for a shell.",
        ),
      }),
    }, async () => {
      const isDefaultDataDir = dataDir === resolveDataDir(undefined);
      const command = await findCommand();
      return {
        command: command.map(shellQuote).join(" "),
        flags: isDefaultDataDir ? [] : ["--data-dir", shellQuote(dataDir)],
      };
    }),
  ];
}

/** Returns the words that a user must type to run blinkbus on this machine. */
async function findCommand(): Promise<string[]> {
  const pathFolders = Deno.env.get("PATH")?.split(delimiter) ?? [];
  if (await findLauncher(pathFolders)) return ["blinkbus"];
  // The Debian and Windows packages have a launcher next to their copy of Deno.
  const denoFolder = dirname(Deno.execPath());
  const launcher = await findLauncher([denoFolder, join(denoFolder, "bin")]);
  if (launcher) return [launcher];
  return [Deno.execPath(), "run", "-A", fileURLToPath(Deno.mainModule)];
}

/** Returns the real path of the launcher script, if any of `folders` has one. */
function findLauncher(folders: string[]): Promise<string | undefined> {
  const name = Deno.build.os === "windows" ? "blinkbus.cmd" : "blinkbus";
  const lookups = folders.map((folder) => Deno.realPath(join(folder, name)));
  return Promise.any(lookups).catch(() => undefined);
}
