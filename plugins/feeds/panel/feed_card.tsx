import type { VNode } from "preact";
import {
  api,
  Button,
  Card,
  ErrorText,
  maskUrl,
  Scroller,
  useTask,
} from "../../../core/panel/mod.ts";
import type { FeedStatus } from "../api.ts";
import type { Hook, Poll } from "../config.ts";
import { BASE, HOOKS } from "./kinds.ts";

const TONES = { waiting: "", ok: "good", busy: "warn", failing: "bad" };

interface Props {
  status: FeedStatus;
  hook?: Hook;
  poll?: Poll;
  /** The hook's, if this page has made it. */
  secret?: string;
  onNewSecret(): unknown;
  onRemove(): unknown;
}

/** One hook or poll: where it hears from, what is broken, and what it last did. */
export function FeedCard({ status, hook, poll, secret, onNewSecret, onRemove }: Props): VNode {
  const { name, state, troubles, history } = status;
  const url = poll?.url && maskUrl(poll.url);
  const task = useTask();
  const clear = (): Promise<unknown> => api("DELETE", `${BASE}/troubles/${name}`);
  const renew = (): unknown =>
    confirm(`The old address of ${name} will stop working.`) && onNewSecret();
  const tools = (
    <>
      <span class={`badge ${TONES[state]}`}>{state}</span>
      {troubles.length > 0 && <Button onClick={() => task.run(clear)}>Clear</Button>}
      {hook && <Button onClick={() => task.run(renew)}>New secret</Button>}
      <Button
        icon="trash"
        tooltip={`Remove ${name}`}
        onClick={() => confirm(`Remove ${name}?`) && task.run(onRemove)}
      />
    </>
  );
  return (
    <Card title={name} tools={tools}>
      <ErrorText error={task.error} />
      {hook && <Address name={name} hook={hook} secret={secret} />}
      {poll && (
        <p class="muted feeds-text">
          Asks{" "}
          <code>
            {url ?? poll.repo ?? poll.folder ?? poll.topic ?? poll.command?.join(" ")}
          </code>{" "}
          every {poll.intervalMs / 1000} s. A change is the event <code>user.{name}</code>.
        </p>
      )}
      {troubles.length > 0 && (
        <Scroller label={`Troubles of ${name}`}>
          <ul class="feeds-list">
            {troubles.map(({ state, label, link }, index) => (
              <li key={index}>
                <span class={`badge ${state === "busy" ? "warn" : "bad"}`}>{state}</span>
                {link
                  ? <a href={link} target="_blank" rel="noreferrer">{label}</a>
                  : <span>{label}</span>}
              </li>
            ))}
          </ul>
        </Scroller>
      )}
      <h3>{hook ? "Last deliveries" : "Last changes"}</h3>
      {history.length === 0
        ? <p class="muted">None since the service started.</p>
        : (
          <Scroller label={`History of ${name}`}>
            <ul class="feeds-list">
              {history.map(({ time, ok, did, times }, index) => (
                <li key={index}>
                  <time class="muted">{new Date(time).toLocaleTimeString()}</time>
                  <span class={ok ? undefined : "feeds-fault"}>
                    {did}
                    {times > 1 && ` (${times} times)`}
                  </span>
                </li>
              ))}
            </ul>
          </Scroller>
        )}
    </Card>
  );
}

function Address({ name, hook, secret }: { name: string; hook: Hook; secret?: string }): VNode {
  const [title, how] = HOOKS[hook.preset ?? "other"];
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  return (
    <>
      <label class="field">
        Address to paste into {hook.preset ? title : "the sender"}
        <input
          type="text"
          readOnly
          value={`${location.origin}${BASE}/hooks/${name}?token=${secret ?? "SECRET"}`}
          onFocus={(event) => event.currentTarget.select()}
        />
      </label>
      <p class="muted">
        {how} {secret
          ? "Copy it now: the secret is not shown again."
          : "Put its secret in place of SECRET, or make a new one."} Each delivery is also the event
        {" "}
        <code>user.{name}</code>.{" "}
        {isLocal && "A sender on another machine needs an address of this one that it can reach."}
      </p>
    </>
  );
}
