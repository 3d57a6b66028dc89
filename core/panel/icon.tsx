import type { VNode } from "preact";

/** The SVG path of each icon, drawn as strokes on a 24 × 24 grid. */
const PATHS: Record<string, string> = {
  back: "M14 6l-6 6 6 6",
  bell: "M6 17v-6a6 6 0 0 1 12 0v6l2 1H4zM10 21h4",
  bolt: "M13 3L5 14h6l-1 7 9-11h-6z",
  bulb: "M9 17v-2a6 6 0 1 1 6 0v2zM10 21h4",
  chart: "M5 20v-8M12 20V4M19 20V9",
  close: "M6 6l12 12M18 6L6 18",
  code: "M8 7l-5 5 5 5M16 7l5 5-5 5M13.5 5l-3 14",
  desktop: "M3 5h18v11H3zM9 20h6M12 16v4",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  gamepad: "M7 7h10a5 5 0 0 1 0 10H7A5 5 0 0 1 7 7zM6 12h4M8 10v4M15 13v.1M18 11v.1",
  gauge: "M4 18a9 9 0 1 1 16 0M12 15l4-6",
  gesture: "M4 18c3-12 7-12 8-6s4 3 8-6M16 6h4v4",
  keyboard: "M3 6h18v12H3zM7 10v.1M12 10v.1M17 10v.1M8 14h8",
  link: "M10 8H8a4 4 0 0 0 0 8h2M14 8h2a4 4 0 0 1 0 8h-2M9 12h6",
  map: "M3 7h5l8 10h5M3 17h5l2-2.5M14 9.5L16 7h5M18 4l3 3-3 3M18 14l3 3-3 3",
  network: "M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4",
  pause: "M8 5v14M16 5v14",
  play: "M7 4l13 8-13 8z",
  plug: "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
  plus: "M12 5v14M5 12h14",
  power: "M12 3v9M7 6a8 8 0 1 0 10 0",
  sliders: "M4 7h16M4 17h16M9 4v6M15 14v6",
  spin: "M20 12a8 8 0 1 1-3-6.2M18 2v5h-5",
  track: "M8 6h8a6 6 0 0 1 0 12H8A6 6 0 0 1 8 6zM9 16v4M15 4v4",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  up: "M6 14l6-6 6 6",
  upload: "M12 16V5M7 9l5-5 5 5M5 20h14",
  usb: "M7 10h10v11H7zM9 10V3h6v7M12 6v.1",
};

/** A decorative icon. A name that is not in the set, such as an emoji, is shown as text. */
export function Icon({ name }: { name: string }): VNode {
  return Object.hasOwn(PATHS, name)
    ? (
      <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
        <path d={PATHS[name]} />
      </svg>
    )
    : <span class="icon" aria-hidden="true">{name}</span>;
}
