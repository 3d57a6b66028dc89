import type { ComponentChildren, RefObject, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import {
  postInput,
  releaseVirtualKeys,
  setVirtualKey,
  typeVirtualKey,
} from "../../../core/panel/mod.ts";

/** Key codes, indexed by `MouseEvent.button`. */
const BUTTONS = ["MouseLeft", "MouseMiddle", "MouseRight", "MouseBack", "MouseForward"];
const TRAIL_COLORS = ["#3dea96", "#ffc561", "#ff8ad8", "#7cc4ff"];

interface StageProps {
  element: RefObject<HTMLDivElement | null>;
  /** How many dots follow the pointer. */
  trailLength: number;
  children: ComponentChildren;
}

/**
 * The stage is the area of the panel in which the game is played. It sends keys and mouse input to
 * the service as input from the virtual keyboard, and draws the pointer's trail.
 */
export function Stage({ element, trailLength, children }: StageProps): VNode {
  const [dots, setDots] = useState<{ id: number; x: number; y: number }[]>([]);
  const [colorIndex, setColorIndex] = useState(0);
  useEffect(() => {
    element.current!.focus({ preventScroll: true });
    return releaseVirtualKeys;
  }, []);

  const onKey = (event: KeyboardEvent): void => {
    // Tab keeps its default action, so that a keyboard user can move the focus out of the stage.
    if (event.code !== "Tab") event.preventDefault();
    typeVirtualKey(event);
  };
  const onButton = ({ button, type }: MouseEvent): void =>
    setVirtualKey(BUTTONS[button] ?? "", type === "mousedown");
  const onMove = ({ clientX, clientY, movementX, movementY }: PointerEvent): void => {
    const { left, top } = element.current!.getBoundingClientRect();
    const dot = { x: clientX - left, y: clientY - top };
    setDots((old) => {
      const id = (old[0]?.id ?? 0) + 1;
      return [{ ...dot, id }, ...old].slice(0, trailLength);
    });
    postInput("pointer.move", { dx: movementX, dy: movementY });
  };
  const onWheel = ({ deltaX, deltaY }: WheelEvent): void => {
    setColorIndex((old) => old + Math.sign(deltaY));
    postInput("pointer.wheel", { dx: Math.sign(deltaX), dy: Math.sign(deltaY) });
  };

  return (
    <div
      ref={element}
      class="playground-stage"
      role="application"
      aria-label="Playground. Keys and the mouse go to the input mapper; Tab leaves it."
      tabIndex={0}
      onKeyDown={onKey}
      onKeyUp={onKey}
      onBlur={releaseVirtualKeys}
      onMouseDown={onButton}
      onMouseUp={onButton}
      onContextMenu={(event) => event.preventDefault()}
      onPointerDown={({ pointerId }) => element.current!.setPointerCapture(pointerId)}
      onPointerMove={onMove}
      onWheel={onWheel}
    >
      {children}
      <svg
        class="playground-trail"
        aria-hidden="true"
        fill={TRAIL_COLORS.at(colorIndex % TRAIL_COLORS.length)}
      >
        {dots.map(({ id, x, y }, age) => (
          <circle
            key={id}
            cx={x}
            cy={y}
            r={8 * (1 - age / trailLength)}
          />
        ))}
      </svg>
    </div>
  );
}
