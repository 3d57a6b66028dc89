import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  api,
  Button,
  Card,
  Choice,
  Command,
  ErrorText,
  Keyboard,
  useEvent,
  useLive,
  useResource,
  useTask,
} from "../../../core/panel/mod.ts";
import { markBuildLightDone } from "../overview/first_steps.tsx";
import { turnOn } from "../plugin_state.tsx";

const PLACES = ["This machine", "GitHub or GitLab", "Another machine"] as const;
const TRIAL = "dashboard-trial";
const LOOKS = {
  Running: { pattern: "spin", color: "#ffb000" },
  Passed: { pattern: "on", color: "#00ff00" },
  Failed: { pattern: "blink", color: "#ff0000" },
};

/** From nothing to a light that follows a build. */
export function BuildLightPage(): VNode {
  const source = useLive("plugins").find(({ role }) => role === "signals");
  const path = `/api/plugins/${source?.id}/signals`;
  const [place, setPlace] = useState<typeof PLACES[number]>(PLACES[0]);
  const [warning, setWarning] = useState<string>();
  const [heard, setHeard] = useState<string>();
  const task = useTask();
  useEvent("signal.added", ({ payload }) => {
    const { key, label = "A signal has come." } = payload as { key?: string; label?: string };
    if (key === TRIAL) return;
    setHeard(label);
    markBuildLightDone();
  });
  const show = async (look: object): Promise<void> => {
    await turnOn(source!);
    const signal = { ...look, key: TRIAL, label: "A trial", ttlMs: 3000 };
    setWarning((await api<{ warning?: string }>("POST", path, signal)).warning);
  };

  return (
    <>
      <h1>Put a build on a light</h1>
      <Card title="1. See how it looks">
        <div class="row">
          {Object.entries(LOOKS).map(([name, look]) => (
            <Button
              key={name}
              icon="play"
              onClick={() => task.run(() => show(look))}
            >
              {name}
            </Button>
          ))}
        </div>
        <ErrorText error={task.error} />
        {warning && <p class="notice">{warning}</p>}
      </Card>
      <Card title="2. Connect your build">
        {source?.enabled === false && (
          <p class="notice">Turn {source.title} on: it shows the builds.</p>
        )}
        <Choice label="Where it runs" options={PLACES} value={place} onChange={setPlace} />
        {place === PLACES[0]
          ? <Here />
          : place === PLACES[1]
          ? <Hosted />
          : <Elsewhere path={path} />}
        <p role="status">
          {heard
            ? (
              <>
                <span class="badge good">Connected</span> The lights were told: {heard}
              </>
            )
            : <span class="muted">Waiting for a build…</span>}
        </p>
      </Card>
      <Keyboard />
    </>
  );
}

function Here(): VNode {
  const { data, error } = useResource<{ command: string; flags: string[] }>("/api/installation");
  return (
    <>
      <p>
        Run this in a terminal, with your own command for{" "}
        <code>make test</code>. The result shows for five minutes, or until the next run.
      </p>
      <ErrorText error={error} />
      {data && (
        <Command>{[data.command, "run", ...data.flags, "--for 5m -- make test"].join(" ")}</Command>
      )}
    </>
  );
}

function Hosted(): VNode {
  const feeds = useLive("plugins").find(({ role }) => role === "feeds")!;
  return (
    <p>
      <a href={`#/plugins/${feeds.id}`} onClick={() => turnOn(feeds)}>Add a feed</a>. For GitHub
      Actions it takes only the repository's name; GitLab calls an address that the feed gives you.
    </p>
  );
}

function Elsewhere({ path }: { path: string }): VNode {
  const [token, setToken] = useState<string>();
  const task = useTask();
  const make = async (): Promise<void> => {
    const name = `builds-${Date.now().toString(36)}`;
    setToken(
      (await api<{ token: string }>("POST", "/api/tokens", { name, scope: "signal" })).token,
    );
  };
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  return (
    <>
      <p>Have the build call blinkbus, with a token that can only show signals.</p>
      {isLocal && (
        <p class="notice">
          This address works only here. Start blinkbus with --host 0.0.0.0, and open this page by
          the machine's own address.
        </p>
      )}
      <ErrorText error={task.error} />
      {!token && (
        <div>
          <Button primary onClick={() => task.run(make)}>Make the commands</Button>
        </div>
      )}
      {token && Object.entries(LOOKS).map(([name, look]) => (
        <Command key={name}>
          {`curl -H 'Authorization: Bearer ${token}' ${location.origin}${path} -d '${
            JSON.stringify({ key: "build", label: `Build ${name.toLowerCase()}`, ...look })
          }'`}
        </Command>
      ))}
    </>
  );
}
