import { createPrivateKey, X509Certificate } from "node:crypto";
import { decodeText, messageOf } from "../../core/mod.ts";
import type { Config } from "./config.ts";

const MAX_FILE_BYTES = 1 << 20;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const KEY = /-----BEGIN ((?:RSA |EC )?PRIVATE KEY)-----[^-]+-----END \1-----/g;

/** What TLS is given, as PEM. */
export interface Certificates {
  ca?: string;
  cert?: string;
  key?: string;
}

/** Reads the files that `config` names, or throws what is wrong with them. */
export function readCertificates({ url, caFile, certFile, keyFile }: Config): Certificates {
  const ca = caFile ? readCertificate("caFile", caFile) : undefined;
  if (!certFile && !keyFile) return { ca };
  if (!certFile || !keyFile) {
    throw new Error("A client certificate needs both certFile and keyFile.");
  }
  if (/^(mqtt|ws):/.test(url)) {
    throw new Error("A client certificate needs a url that begins with mqtts:// or wss://.");
  }
  const cert = readCertificate("certFile", certFile);
  const key = readPem("keyFile", keyFile, KEY);
  if (!key) {
    throw new Error(
      `keyFile: ${keyFile} is not a PEM private key, or has a passphrase. ` +
        "Convert it with openssl pkey.",
    );
  }
  if (!isPair(cert, key)) throw new Error(`keyFile: ${keyFile} is not the key of ${certFile}.`);
  return { ca, cert, key };
}

function isPair(cert: string, key: string): boolean {
  try {
    return new X509Certificate(cert).checkPrivateKey(createPrivateKey(key));
  } catch (error) {
    throw new Error(`certFile or keyFile is damaged: ${messageOf(error)}`);
  }
}

function readCertificate(field: string, path: string): string {
  const found = readPem(field, path, CERTIFICATE);
  if (found) return found;
  throw new Error(`${field}: ${path} is not a PEM certificate. Convert it with openssl x509.`);
}

function readPem(field: string, path: string, block: RegExp): string | undefined {
  try {
    const { isFile, size } = Deno.statSync(path);
    if (!isFile || size > MAX_FILE_BYTES) return undefined;
    const text = decodeText(Deno.readFileSync(path), "latin1");
    return text.match(block)?.join("\n").replace(/\s+/g, (gap) => /[\r\n]/.test(gap) ? "\n" : gap);
  } catch (error) {
    throw new Error(`Cannot read ${field}: ${messageOf(error)}`);
  }
}
