/**
 * Classifies and explains connection errors. The patterns here match the messages of mqtt.js, TLS
 * and the operating system, which share no error codes.
 *
 * @module
 */

import type { ErrorDetails } from "../../../core/mod.ts";

/** The connection ended without any error from the socket or the broker. */
export class ConnectionClosedError extends Error {
  constructor() {
    super("the connection was closed");
  }
}

/** Whether the broker closed or reset the connection without giving a reason. */
export function wasClosedByBroker(error: Error): boolean {
  return error instanceof ConnectionClosedError || /ECONNRESET|EPIPE/.test(error.message);
}

/** Describes why there is no connection to the broker at `url`, and what to check. */
export function explainConnectionError(error: Error, url: string): ErrorDetails {
  // Only the scheme and host are shown, because the path and the query may hold a secret.
  const origin = /^\w+:\/\/[^/?]*/.exec(url)?.[0] ?? "";
  return {
    code: "mqtt-not-connected",
    cause: `No connection to ${origin}: ${error.message}.`,
    fix: suggestFix(error, origin),
  };
}

function suggestFix({ message }: Error, origin: string): string {
  const checkCertificate = "If it asks for a client certificate, check certFile and keyFile.";
  if (/not authorized|password/i.test(message)) return "Check username and password.";
  if (/alert/i.test(message)) return `The broker refused TLS. ${checkCertificate}`;
  if (/certificate|issuer/i.test(message)) return "Check caFile, and the host name in url.";
  if (/protocol version/i.test(message)) return "The broker must support MQTT 5 or 3.1.1.";

  const checkUrl = "Check url, and that the broker is running.";
  const usesTls = /^(mqtts|wss)/.test(origin);
  const isUnreachable = /ECONNREFUSED|ENOTFOUND/.test(message);
  return usesTls && !isUnreachable ? `${checkUrl} ${checkCertificate}` : checkUrl;
}
