import { messageOf, type PluginContext } from "../../core/mod.ts";
import type EventDumper from "./event_dumper.ts";
import { dataBase64, dataDump } from "./events.ts";

const EVENT_DUMPER = import.meta.resolve("./event_dumper.ts");
/** The maximum number of events that have not been answered yet. */
export const MAX_PENDING = 1024;

/** Answers each `data.base64` event with a `data.dump` event, in order. */
export function answerEvents(ctx: PluginContext): void {
  let queue = Promise.resolve();
  let pending = 0;
  ctx.on(dataBase64, ({ seq, payload: { base64, id, options = {}, device } }) => {
    const emitError = (error: string): void => ctx.emit(dataDump, { seq, id, error });
    if (pending >= MAX_PENDING) {
      return emitError(`${MAX_PENDING} events are waiting to be dumped. Send them more slowly.`);
    }
    const isPrivate = typeof device === "string" && ctx.devices.get(device)?.shared === false;

    async function answer(): Promise<void> {
      if (isPrivate) {
        return emitError("The bytes come from a private device. Share the device to dump them.");
      }
      using job = ctx.openJob<EventDumper>(EVENT_DUMPER);
      ctx.emit(dataDump, { seq, id, ...await job.call("dump", base64, options) });
    }

    pending++;
    queue = queue.then(answer)
      .catch((error) => emitError(messageOf(error)))
      .finally(() => pending--);
  });
}
