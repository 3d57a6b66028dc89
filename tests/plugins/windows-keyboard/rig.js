import { ESCAPE_CHORDS } from "../../../core/mod.ts";
import { CELLS, Gate, WANTED } from "../../../plugins/windows-keyboard/gate.ts";
import { CODES, KEYS } from "../../../plugins/windows-keyboard/keys.ts";
import { listener } from "../../../plugins/windows-keyboard/listener.ts";

/**
 * A gate and its listener, between a pretend Windows and a pretend port. `programs` is what other
 * programs get, and `service` what the port does. The service is stalled while `paused`.
 */
export function rig() {
  const memory = new Int32Array(CELLS);
  const state = {
    programs: [],
    service: [],
    down: new Set(),
    paused: false,
    deaf: false,
    hooks: 1,
  };
  const queue = [];
  const take = listener(memory, {
    port: {
      key: (code, down) => state.service.push((down ? "+" : "-") + code),
      update: ({ grabbed }) => state.service.push(grabbed ? "grab" : "ungrab"),
    },
    onLocks() {},
    onRepeat: () => state.service.push("repeat"),
    onStall: () => state.service.push("stall"),
  });
  const drain = () => {
    while (!state.paused && queue.length > 0) take(queue.shift());
  };
  function event({ scan, vk }, down, origin) {
    if (state.deaf) return;
    if (!gate.swallows({ scan, vk, down, origin })) {
      state.programs.push((down ? "+" : "-") + (CODES.get(scan) ?? scan.toString(16)));
    }
  }
  const gate = new Gate({ memory, codes: CODES, chords: ESCAPE_CHORDS }, {
    report: (report) => queue.push(report),
    send: (key, down) => event(key, down, "ours"),
    isDown: (vk) => state.down.has(vk),
    rehook: () => state.hooks++,
  });
  return Object.assign(state, {
    queue,
    /** Plays words such as `+KeyA`, `-21d` (a scan code), `tick`, `grab` and `ungrab`. */
    play(script, origin = "keyboard") {
      for (const word of script.split(" ")) {
        const name = word.slice(1);
        if (word === "tick") gate.tick();
        else if (word.endsWith("grab")) memory[WANTED] = Number(word === "grab");
        else event(KEYS.get(name) ?? { scan: parseInt(name, 16), vk: 0 }, word[0] === "+", origin);
        drain();
      }
    },
    /** What programs and the service have had since the last call. */
    seen: () => [state.programs, state.service].map((list) => list.splice(0).join(" ")),
  });
}
