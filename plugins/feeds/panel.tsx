import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ErrorText, type PanelProps, useResource } from "../../core/panel/mod.ts";
import type { FeedStatus } from "./api.ts";
import type { Config, Hook } from "./config.ts";
import { AddFeed } from "./panel/add_feed.tsx";
import { FeedCard } from "./panel/feed_card.tsx";
import { API_BASE } from "./panel/kinds.ts";
import { LooksCard } from "./panel/looks_card.tsx";

const SECRET_BYTES = 16;

/** Shows a card for each feed, and the forms that add a feed and change the looks. */
export default function FeedsPanel({ config, save }: PanelProps<Config>): VNode {
  const { data, error, reload } = useResource<{ feeds: FeedStatus[] }>(`${API_BASE}/status`, {
    everyMs: 1000,
  });
  // The config that the panel receives has masked secrets. The panel can therefore show only the
  // secrets that it has generated since the page was loaded.
  const [newSecrets, setNewSecrets] = useState(new Set<string>());
  const hooks = new Map(Object.entries(config.hooks));

  async function saveHookWithNewSecret(name: string, hook: Omit<Hook, "secret">): Promise<void> {
    const secret = generateSecret();
    await save({ hooks: { ...config.hooks, [name]: { ...hook, secret } } });
    setNewSecrets((secrets) => new Set(secrets).add(secret));
    reload();
  }

  function removeFeed(name: string): Promise<unknown> {
    return save({ hooks: omit(config.hooks, name), polls: omit(config.polls, name) });
  }

  return (
    <>
      <ErrorText error={error} />
      {data?.feeds.map((status) => {
        const { name } = status;
        const hook = hooks.get(name);
        // The status may still list a feed that has just been removed.
        if (!hook && !config.polls[name]) return null;
        return (
          <FeedCard
            key={name}
            status={status}
            hook={hook}
            poll={hook ? undefined : config.polls[name]}
            secret={hook && newSecrets.has(hook.secret) ? hook.secret : undefined}
            onNewSecret={() => saveHookWithNewSecret(name, hook!)}
            onRemove={() => removeFeed(name)}
          />
        );
      })}
      <div class="columns">
        <AddFeed
          usedNames={[...hooks.keys(), ...Object.keys(config.polls)]}
          onAddHook={saveHookWithNewSecret}
          onAddPoll={(name, poll) =>
            save({ polls: { ...config.polls, [name]: poll } }).then(reload)}
        />
        <LooksCard looks={config.looks} save={(looks) => save({ looks })} />
      </div>
    </>
  );
}

function generateSecret(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(SECRET_BYTES));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function omit<T>(record: Record<string, T>, name: string): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([other]) => other !== name));
}
