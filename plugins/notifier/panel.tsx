import type { VNode } from "preact";
import type { PanelProps } from "../../core/panel/mod.ts";
import { Composer } from "./panel/composer.tsx";
import { Rules } from "./panel/rules.tsx";
import { SignalList } from "./panel/signal_list.tsx";
import type { Config } from "./schema.ts";

/** Previews and sends a pattern, lists the signals, and edits the rules. */
export default function NotifierPanel({ config, save }: PanelProps<Config>): VNode {
  return (
    <>
      <div class="columns">
        <Composer />
        <SignalList />
      </div>
      <Rules rules={config.rules} save={(rules) => save({ rules })} />
    </>
  );
}
