import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Led } from "./controls.tsx";
import { useEvent, useLive } from "./hooks.ts";
import { DRAWN_KEYS, KEYBOARD_SIZE } from "./drawn_keys.ts";
import { releaseVirtualKeys, setVirtualKey, typeVirtualKey } from "./virtual_input.ts";

/** The virtual device's lights in a row. */
export function VirtualLights(): VNode {
  const lights = useLive("lights").filter(({ id }) => id.startsWith("virtual/"));
  return (
    <div class="lights">
      {lights.map((light) => <Led key={light.id} light={light} label={light.id.split("/")[1]} />)}
    </div>
  );
}

/**
 * The virtual keyboard, with live lights. It accepts clicks. It also accepts typing while it has
 * the focus, or while no element has the focus. `heat` draws a heat map: it gives the strength of
 * each key's colour, from 0 to 1, by key code.
 */
export function Keyboard({ heat }: { heat?: Readonly<Record<string, number>> }): VNode {
  const root = useRef<HTMLDivElement>(null);
  const [pressed, setPressed] = useState<ReadonlySet<string>>(new Set());
  const showPressed = (code: string | null, down: boolean): void => {
    if (code === null) return;
    const changed = new Set([code]);
    setPressed((old) => down ? old.union(changed) : old.difference(changed));
  };
  useEvent("key.down", ({ payload }) => showPressed(payload.code, true));
  useEvent("key.up", ({ payload }) => showPressed(payload.code, false));

  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    const onKey = (event: KeyboardEvent): void => {
      const hasFocus = event.target === root.current;
      const down = event.type === "keydown";
      const isFocusElsewhere = !hasFocus && event.target !== document.body;
      // A release is handled wherever the focus is, so that no key stays pressed.
      if (down && isFocusElsewhere) return;
      // Tab must still move the focus out of the keyboard.
      if (hasFocus && event.code !== "Tab") event.preventDefault();
      showPressed(event.code, down);
      typeVirtualKey(event);
    };
    addEventListener("keydown", onKey, { signal });
    addEventListener("keyup", onKey, { signal });
    addEventListener("blur", () => setPressed(new Set()), { signal });
    return () => {
      listening.abort();
      releaseVirtualKeys();
    };
  }, []);

  return (
    <div
      ref={root}
      class="keyboard"
      role="application"
      aria-label="Virtual keyboard. Type to send keys; Tab leaves it."
      tabIndex={0}
    >
      <div class="keys">
        <VirtualLights />
        {DRAWN_KEYS.map(({ code, label, x, y, width, height }) => (
          <span
            key={code}
            class="key"
            aria-hidden="true"
            data-code={code}
            data-pressed={pressed.has(code)}
            style={{
              "left": `${x / KEYBOARD_SIZE.width * 100}%`,
              "top": `${y / KEYBOARD_SIZE.height * 100}%`,
              "width": `${width / KEYBOARD_SIZE.width * 100}%`,
              "height": `${height / KEYBOARD_SIZE.height * 100}%`,
              "--heat": heat?.[code] ?? 0,
            }}
            onPointerDown={(event) => {
              event.currentTarget.setPointerCapture(event.pointerId);
              setVirtualKey(code, true);
            }}
            onLostPointerCapture={() => setVirtualKey(code, false)}
          >
            <span data-label={label} />
          </span>
        ))}
      </div>
    </div>
  );
}
