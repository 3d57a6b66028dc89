import { ESCAPE_CHORDS } from "../../../core/mod.ts";
import { KeyFilter } from "../../../plugins/windows-keyboard/key_filter.ts";
import { CODE_BY_SCAN, KEY_BY_CODE } from "../../../plugins/windows-keyboard/keys.ts";
import { createMessageHandler } from "../../../plugins/windows-keyboard/message_handler.ts";
import { CELL, CELL_COUNT } from "../../../plugins/windows-keyboard/protocol.ts";

/**
 * A key filter and its message handler, between a fake Windows and a fake port. `programs` is what
 * other programs get, and `service` is what the port gets. The service is stalled while `paused`.
 */
export function rig() {
  const memory = new Int32Array(CELL_COUNT);
  const state = {
    programs: [],
    service: [],
    down: new Set(),
    paused: false,
    missesEvents: false,
    hooks: 1,
  };
  const queue = [];
  const handleMessage = createMessageHandler(memory, {
    port: {
      key: (code, down) => state.service.push((down ? "+" : "-") + code),
      update: ({ grabbed }) => state.service.push(grabbed ? "grab" : "ungrab"),
    },
    checkLocks() {},
    onRepeat: () => state.service.push("repeat"),
    onStall: () => state.service.push("stall"),
  });
  const drain = () => {
    while (!state.paused && queue.length > 0) handleMessage(queue.shift());
  };
  function event({ scan, vk }, down, origin) {
    if (state.missesEvents) return;
    if (!filter.handleEvent({ scan, vk, down, origin })) {
      state.programs.push((down ? "+" : "-") + (CODE_BY_SCAN.get(scan) ?? scan.toString(16)));
    }
  }
  const filter = new KeyFilter({ memory, codes: CODE_BY_SCAN, escapeChords: ESCAPE_CHORDS }, {
    post: (message) => queue.push(message),
    sendKey: (key, down) => event(key, down, "blinkbus"),
    isDown: (vk) => state.down.has(vk),
    reinstallHook: () => state.hooks++,
  });
  return Object.assign(state, {
    queue,
    /** Plays words such as `+KeyA`, `-21d` (a scan code), `tick`, `grab` and `ungrab`. */
    play(script, origin = "keyboard") {
      for (const word of script.split(" ")) {
        const name = word.slice(1);
        if (word === "tick") filter.tick();
        else if (word.endsWith("grab")) memory[CELL.grabWanted] = Number(word === "grab");
        else {event(
            KEY_BY_CODE.get(name) ?? { scan: parseInt(name, 16), vk: 0 },
            word[0] === "+",
            origin,
          );}
        drain();
      }
    },
    /** What programs and the service have had since the last call. */
    seen: () => [state.programs, state.service].map((list) => list.splice(0).join(" ")),
  });
}
