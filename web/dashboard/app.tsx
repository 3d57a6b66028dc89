import { type ComponentType, render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { connect } from "../../core/panel/live.ts";
import { type PanelProps, useLive, VirtualLights } from "../../core/panel/mod.ts";
import { ActionsPage } from "./pages/actions.tsx";
import { BuildLightPage } from "./pages/build_light.tsx";
import { DevicesPage } from "./pages/devices.tsx";
import { EventsPage } from "./pages/events.tsx";
import { LogPage } from "./pages/log.tsx";
import { OverviewPage } from "./pages/overview.tsx";
import { PluginPage } from "./pages/plugin.tsx";
import { ReferencePage } from "./pages/reference.tsx";
import { TokensPage } from "./pages/tokens.tsx";
import { Sidebar } from "./sidebar.tsx";

type Panels = Record<string, ComponentType<PanelProps>>;

const PAGES = [
  { path: "", title: "Overview", Page: OverviewPage },
  { path: "devices", title: "Devices", Page: DevicesPage },
  { path: "actions", title: "Actions", Page: ActionsPage },
  { path: "events", title: "Events", Page: EventsPage },
  { path: "log", title: "Log", Page: LogPage },
  { path: "tokens", title: "Tokens", Page: TokensPage },
  { path: "api", title: "API", Page: ReferencePage },
  { path: "build-light", Page: BuildLightPage },
];

/** Starts the dashboard, with the panel of each plugin that has one. */
export function mount(panels: Panels): void {
  connect();
  document.getElementById("loading")?.remove();
  render(<App panels={panels} />, document.body);
}

function App({ panels }: { panels: Panels }): VNode {
  const [section = "", id] = usePath();
  const connection = useLive("connection");
  const page = section === "plugins"
    ? undefined
    : PAGES.find(({ path }) => path === section) ?? PAGES[0];
  return (
    <>
      <header class="top">
        <a class="brand" href="#/">
          <img src="/icon.svg" alt="" />blinkbus
        </a>
        <nav aria-label="Pages">
          {PAGES.filter(({ title }) => title).map(({ path, title }) => (
            <a key={path} href={`#/${path}`} aria-current={path === page?.path && "page"}>
              {title}
            </a>
          ))}
        </nav>
        {page !== PAGES[0] && <VirtualLights />}
        <span
          role="status"
          class={`badge ${{ live: "good", lost: "bad", connecting: "" }[connection]}`}
        >
          {{ live: "Live", lost: "Offline", connecting: "Connecting" }[connection]}
        </span>
      </header>
      <div class="shell" data-page={page?.path}>
        <Sidebar current={page ? undefined : id} />
        <main class="stack">
          {connection === "lost" && (
            <p class="error" role="alert">The connection to the service is lost. Reconnecting…</p>
          )}
          {page ? <page.Page /> : <PluginPage key={id} id={id} Panel={panels[id]} />}
        </main>
      </div>
    </>
  );
}

/** The parts of the address after `#/`. */
function usePath(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    addEventListener("hashchange", () => {
      setHash(location.hash);
      scrollTo(0, 0);
    });
    setHash(location.hash);
  }, []);
  return hash.split("/").slice(1);
}
