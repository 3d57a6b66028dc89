import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ErrorText, type PanelProps, useResource } from "../../core/panel/mod.ts";
import type { FeedStatus } from "./api.ts";
import type { Config, Hook } from "./config.ts";
import { AddFeed } from "./panel/add_feed.tsx";
import { FeedCard } from "./panel/feed_card.tsx";
import { BASE } from "./panel/kinds.ts";
import { LooksCard } from "./panel/looks_card.tsx";

/** Each hook and poll with what it last did, and the forms for more and for their looks. */
export default function FeedsPanel({ config, save }: PanelProps<Config>): VNode {
  const { data, error, reload } = useResource<{ feeds: FeedStatus[] }>(`${BASE}/status`, {
    everyMs: 1000,
  });
  // A hook's address shows its secret only on the page that made the secret.
  const [madeHere, setMadeHere] = useState(new Set<string>());
  const saveHook = async (name: string, hook: Omit<Hook, "secret">): Promise<void> => {
    const secret = Array.from(
      crypto.getRandomValues(new Uint8Array(16)),
      (byte) => byte.toString(16).padStart(2, "0"),
    ).join("");
    await save({ hooks: { ...config.hooks, [name]: { ...hook, secret } } });
    setMadeHere((made) => new Set(made).add(secret));
    reload();
  };
  const without = <T,>(all: Record<string, T>, name: string): Record<string, T> =>
    Object.fromEntries(Object.entries(all).filter(([other]) => other !== name));
  const hooks = new Map(Object.entries(config.hooks));

  return (
    <>
      <ErrorText error={error} />
      {data?.feeds.map((status) => {
        const { name } = status;
        const hook = hooks.get(name);
        return (hook || config.polls[name]) && (
          <FeedCard
            key={name}
            status={status}
            hook={hook}
            poll={hook ? undefined : config.polls[name]}
            secret={hook && madeHere.has(hook.secret) ? hook.secret : undefined}
            onNewSecret={() => saveHook(name, hook!)}
            onRemove={() =>
              save({ hooks: without(config.hooks, name), polls: without(config.polls, name) })}
          />
        );
      })}
      <div class="columns">
        <AddFeed
          taken={[...hooks.keys(), ...Object.keys(config.polls)]}
          onHook={saveHook}
          onPoll={(name, poll) => save({ polls: { ...config.polls, [name]: poll } }).then(reload)}
        />
        <LooksCard looks={config.looks} save={(looks) => save({ looks })} />
      </div>
    </>
  );
}
