import { useEffect, useRef } from "preact/hooks";

/**
 * While `running`, calls `callback` before each repaint with the time since the previous repaint.
 */
export function useFrames(running: boolean, callback: (elapsedMs: number) => void): void {
  const latestCallback = useRef(callback);
  latestCallback.current = callback;
  useEffect(() => {
    if (!running) return;
    let previousTime: number | undefined;
    let requestId = requestAnimationFrame(function frame(now): void {
      requestId = requestAnimationFrame(frame);
      latestCallback.current(now - (previousTime ?? now));
      previousTime = now;
    });
    return () => cancelAnimationFrame(requestId);
  }, [running]);
}
