import type { BusEvent } from "../bus/event.ts";
import { KEEP_ALIVE_MS } from "../bus/wire.ts";
import { api } from "./api.ts";

const RETRY_MS = 1000;

interface Handlers {
  onOpen(): void;
  onEvent(event: BusEvent): void;
  onLost(): void;
}

/**
 * Follows every event, for good. A browser gives all its tabs six connections to a host, but counts
 * no WebSocket among them. Server-Sent Events are for a proxy that passes no WebSocket on.
 */
export function follow(handlers: Handlers, useSocket = true): void {
  const stream = useSocket
    ? new WebSocket(`${location.origin.replace("http", "ws")}/api/ws?types=*`)
    : new EventSource("/api/events");
  let opened = false;
  let silence: ReturnType<typeof setTimeout> | undefined;
  const heard = (): void => {
    clearTimeout(silence);
    if (useSocket) silence = setTimeout(lose, 2.5 * KEEP_ALIVE_MS);
  };
  async function lose(): Promise<void> {
    clearTimeout(silence);
    Object.assign(stream, { onerror: null, onclose: null }).close();
    if (opened) handlers.onLost();
    // This also leads to the sign-in page, if the token has been revoked.
    const answers = (): Promise<boolean> =>
      api("GET", "/api/devices").then(() => true, () => false);
    if (await answers() && useSocket && !opened) return follow(handlers, false);
    handlers.onLost();
    do await new Promise((resolve) => setTimeout(resolve, RETRY_MS)); while (!await answers());
    follow(handlers);
  }
  Object.assign(stream, {
    onopen(): void {
      opened = true;
      heard();
      handlers.onOpen();
    },
    onmessage({ data }: MessageEvent<string>): void {
      heard();
      const message = JSON.parse(data);
      if (message.type) handlers.onEvent(message);
    },
    onerror: lose,
    onclose: lose,
  });
}
