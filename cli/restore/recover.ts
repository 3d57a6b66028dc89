import { messageOf, Problem } from "../../core/util/problem.ts";
import { removeWorkingFiles, rollBack } from "./journal.ts";

/**
 * Rolls back a restore that was not committed, and removes the working files of any restore.
 * Throws if the rollback fails, because the data directory then holds both old and new files.
 */
export function recover(dataDir: string): { undone: boolean; warnings: string[] } {
  let undone: boolean;
  try {
    undone = rollBack(dataDir);
  } catch (error) {
    throw new Problem(
      500,
      `Cannot undo an unfinished restore in ${dataDir}: ${messageOf(error)}. No file is lost. ` +
        "Fix the error and start again, or repeat the restore as the user who began it.",
    );
  }
  try {
    removeWorkingFiles(dataDir);
    return { undone, warnings: [] };
  } catch (error) {
    const warning = `Cannot remove a restore's working files: ${messageOf(error)}.`;
    return { undone, warnings: [`${warning} The next start or restore tries again.`] };
  }
}
