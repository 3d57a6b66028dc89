import type { VNode } from "preact";
import {
  Card,
  Command,
  deviceName,
  useEvent,
  useLive,
  useResource,
} from "../../../core/panel/mod.ts";
import { type FixStep, mergeSteps } from "../../../core/util/fix_steps.ts";
import { needsApproval } from "../plugin_state.tsx";

/** Whether the keyboards work; if not, the cause and the command that cures it. */
export function Health(): VNode {
  const devices = useLive("devices").filter(({ id, open, error }) =>
    id !== "virtual" && (open !== false || error)
  );
  const drivers = useLive("plugins").filter(({ role }) => role === "keyboards");
  const isOff = drivers.length > 0 && !drivers.some(({ enabled }) => enabled);
  const works = devices.some(({ kinds, error }) => kinds.includes("keyboard") && !error);
  const faulty = devices.filter(({ error }) => error);
  const [word, tone] = !works
    ? [faulty[0] ? "not working" : "none found", "bad"]
    : faulty[0]
    ? ["in part", "warn"]
    : ["working", "good"];
  return (
    <Card title="Your keyboard" tools={<span class={`badge ${tone}`}>{word}</span>}>
      {devices.length > 0 && (
        <ul class="facts">
          {devices.map(({ id, error, notice, grabbed }) => (
            <li key={id}>
              <i class={error ? "bad" : "good"} />
              <div>
                <a href="#/devices">{deviceName(id)}</a>
                <p class="muted">
                  {error ?? notice ?? (grabbed && "Its keys come to blinkbus first.")}
                </p>
              </div>
            </li>
          ))}
        </ul>
      )}
      {isOff && !works && <p>No keyboard is read. Turn on its driver.</p>}
      {drivers.map(({ id, notice }) =>
        !faulty.some(({ error }) => error === notice) && <p key={id}>{notice}</p>
      )}
      {faulty.length > 0 && <Cures />}
    </Card>
  );
}

/** What `blinkbus doctor` would say to do. */
function Cures(): VNode {
  const { data = [], reload } = useResource<{ steps?: FixStep[] }[]>("/api/doctor");
  useEvent("device.*", reload);
  return (
    <>
      {mergeSteps(data.flatMap(({ steps = [] }) => steps)).map(({ text, commands }) => (
        <div key={text} class="stack">
          <p>{text}</p>
          {commands.map((line) => <Command key={line}>{line}</Command>)}
        </div>
      ))}
    </>
  );
}

/** What plugins have to say, in full. That of the keyboards' driver is told with the keyboards. */
export function Notices(): VNode {
  return (
    <>
      {useLive("plugins").map((plugin) => {
        const { id, title, role, error, notice } = plugin;
        const text = needsApproval(plugin)
          ? "It cannot run until you approve what it asks for."
          : error ?? (role === "keyboards" ? undefined : notice);
        return text && (
          <p key={id} class={error ? "error" : "notice"}>
            <a href={`#/plugins/${id}`}>{title}</a>: {text}
          </p>
        );
      })}
    </>
  );
}
