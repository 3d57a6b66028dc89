import type { BusEvent } from "../bus/event.ts";
import { KEEP_ALIVE_MS } from "../bus/wire.ts";
import { api } from "./api.ts";

const RETRY_MS = 1000;
/**
 * A WebSocket that has missed two keep-alives counts as lost. The extra 0.5 allows for a late
 * keep-alive.
 */
const SILENCE_TIMEOUT_MS = 2.5 * KEEP_ALIVE_MS;

interface StreamHandlers {
  onOpen(): void;
  onEvent(event: BusEvent): void;
  onLost(): void;
}

/**
 * Streams every event from the service, and reconnects whenever the stream is lost.
 *
 * A WebSocket is tried first, because a browser allows only six HTTP connections to a host across
 * all tabs, and WebSockets do not count towards that limit. Server-Sent Events are the fallback for
 * proxies that do not support WebSockets.
 */
export function followEvents(handlers: StreamHandlers, { useWebSocket = true } = {}): void {
  const stream = useWebSocket
    ? new WebSocket(`${location.origin.replace("http", "ws")}/api/ws?types=*`)
    : new EventSource("/api/events");
  let hasOpened = false;
  let silenceTimer: ReturnType<typeof setTimeout> | undefined;

  Object.assign(stream, {
    onopen(): void {
      hasOpened = true;
      resetSilenceTimer();
      handlers.onOpen();
    },
    onmessage({ data }: MessageEvent<string>): void {
      resetSilenceTimer();
      const message = JSON.parse(data);
      // A message with no type is a keep-alive.
      if (message.type) handlers.onEvent(message);
    },
    onerror: reconnect,
    onclose: reconnect,
  });

  function resetSilenceTimer(): void {
    clearTimeout(silenceTimer);
    // An EventSource hides its keep-alives, so only a WebSocket can be checked for silence.
    if (useWebSocket) silenceTimer = setTimeout(reconnect, SILENCE_TIMEOUT_MS);
  }

  async function reconnect(): Promise<void> {
    clearTimeout(silenceTimer);
    Object.assign(stream, { onerror: null, onclose: null });
    stream.close();
    if (hasOpened) handlers.onLost();

    const isReachable = await isServiceReachable();
    const isWebSocketBlocked = isReachable && useWebSocket && !hasOpened;
    if (isWebSocketBlocked) return followEvents(handlers, { useWebSocket: false });

    handlers.onLost();
    do {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    } while (!await isServiceReachable());
    followEvents(handlers);
  }
}

/** This route needs a token, so if the token has been revoked, `api` shows the sign-in page. */
function isServiceReachable(): Promise<boolean> {
  return api("GET", "/api/devices").then(() => true, () => false);
}
