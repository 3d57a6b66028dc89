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
import { API_BASE, HOOK_KINDS } from "./kinds.ts";

const BADGE_TONES = { waiting: "", ok: "good", busy: "warn", failing: "bad" };

interface Props {
  status: FeedStatus;
  hook?: Hook;
  poll?: Poll;
  /** The hook's secret. It is set only if this page generated it. */
  secret?: string;
  onNewSecret(): unknown;
  onRemove(): unknown;
}

/** Shows one hook or poll: its source, its current failures and its history. */
export function FeedCard({ status, hook, poll, secret, onNewSecret, onRemove }: Props): VNode {
  const { name, state, troubles, history } = status;
  const task = useTask();
  const clear = (): Promise<unknown> => api("DELETE", `${API_BASE}/troubles/${name}`);
  const replaceSecret = async (): Promise<void> => {
    if (confirm(`The old address of ${name} will stop working.`)) await onNewSecret();
  };
  const remove = (): void => {
    if (confirm(`Remove ${name}?`)) task.run(onRemove);
  };
  const tools = (
    <>
      <span class={`badge ${BADGE_TONES[state]}`}>{state}</span>
      {troubles.length > 0 && <Button onClick={() => task.run(clear)}>Clear</Button>}
      {hook && <Button onClick={() => task.run(replaceSecret)}>New secret</Button>}
      <Button icon="trash" tooltip={`Remove ${name}`} onClick={remove} />
    </>
  );
  return (
    <Card title={name} tools={tools}>
      <ErrorText error={task.error} />
      {hook && <HookAddress name={name} hook={hook} secret={secret} />}
      {poll && <PollSummary name={name} poll={poll} />}
      {troubles.length > 0 && <TroubleList {...status} />}
      <h3>{hook ? "Last deliveries" : "Last changes"}</h3>
      {history.length === 0
        ? <p class="muted">None since the service started.</p>
        : <HistoryList {...status} />}
    </Card>
  );
}

function PollSummary({ name, poll }: { name: string; poll: Poll }): VNode {
  const url = poll.url && maskUrl(poll.url);
  const source = url ?? poll.repo ?? poll.folder ?? poll.topic ?? poll.command?.join(" ");
  return (
    <p class="muted feeds-text">
      Asks <code>{source}</code> every {poll.intervalMs / 1000} s. A change is the event{" "}
      <code>user.{name}</code>.
    </p>
  );
}

/** Lists the feed's `troubles`: the alerts, builds and monitors that are busy or have failed. */
function TroubleList({ name, troubles }: FeedStatus): VNode {
  return (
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
  );
}

function HistoryList({ name, history }: FeedStatus): VNode {
  return (
    <Scroller label={`History of ${name}`}>
      <ul class="feeds-list">
        {history.map(({ time, ok, did, times }, index) => (
          <li key={index}>
            <time class="muted">{new Date(time).toLocaleTimeString()}</time>
            <span class={ok ? undefined : "feeds-error"}>
              {did}
              {times > 1 && ` (${times} times)`}
            </span>
          </li>
        ))}
      </ul>
    </Scroller>
  );
}

function HookAddress({ name, hook, secret }: { name: string; hook: Hook; secret?: string }): VNode {
  const { title, instructions } = HOOK_KINDS[hook.preset ?? "other"];
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  return (
    <>
      <label class="field">
        Address to paste into {hook.preset ? title : "the sender"}
        <input
          type="text"
          readOnly
          value={`${location.origin}${API_BASE}/hooks/${name}?token=${secret ?? "SECRET"}`}
          onFocus={(event) => event.currentTarget.select()}
        />
      </label>
      <p class="muted">
        {instructions} {secret
          ? "Copy it now: after you leave this page, the secret is hidden here."
          : "Put its secret in place of SECRET, or make a new one."} Each delivery is also the event
        {" "}
        <code>user.{name}</code>.{" "}
        {isLocal && "A sender on another machine needs an address of this one that it can reach."}
      </p>
    </>
  );
}
