import { messageOf, type PluginContext } from "../../core/mod.ts";
import type EventDumper from "./event_dumper.ts";
import { dataBase64, dataDump } from "./events.ts";

const DUMPER = import.meta.resolve("./event_dumper.ts");
/** The most events that wait for their answers. */
export const MAX_WAITING = 1024;

/** Answers each `data.base64` with a `data.dump`, in order. */
export function answerEvents(ctx: PluginContext): void {
  let turn = Promise.resolve();
  let waiting = 0;
  ctx.on(dataBase64, ({ seq, payload: { base64, id, options = {}, device } }) => {
    const refuse = (error: string): void => ctx.emit(dataDump, { seq, id, error });
    if (waiting >= MAX_WAITING) return refuse(`${MAX_WAITING} events are waiting. Send fewer.`);
    const isPrivate = typeof device === "string" && ctx.devices.get(device)?.shared === false;
    waiting++;
    turn = turn.then(async () => {
      if (isPrivate) {
        return refuse("The bytes are those of a private device. Share it to dump them.");
      }
      using job = ctx.openJob<EventDumper>(DUMPER);
      ctx.emit(dataDump, { seq, id, ...await job.call("dump", base64, options) });
    }).catch((error) => refuse(messageOf(error))).finally(() => waiting--);
  });
}
