import { createPrivateKey, X509Certificate } from "node:crypto";
import { decodeText, messageOf } from "../../../core/mod.ts";
import type { Config } from "../config.ts";

const MAX_FILE_BYTES = 1024 * 1024;
const CERTIFICATE_BLOCK = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const PRIVATE_KEY_BLOCK = /-----BEGIN ((?:RSA |EC )?PRIVATE KEY)-----[^-]+-----END \1-----/g;

/** The TLS options for the connection, each in PEM format. */
export interface Certificates {
  ca?: string;
  cert?: string;
  key?: string;
}

/** Reads and validates the certificate and key files that the config names. */
export function readCertificates({ url, caFile, certFile, keyFile }: Config): Certificates {
  const ca = caFile ? readCertificate("caFile", caFile) : undefined;
  if (!certFile && !keyFile) return { ca };
  if (!certFile || !keyFile) {
    throw new Error("A client certificate needs both certFile and keyFile.");
  }
  const isUnencrypted = /^(mqtt|ws):/.test(url);
  if (isUnencrypted) {
    throw new Error("A client certificate needs a url that begins with mqtts:// or wss://.");
  }
  const cert = readCertificate("certFile", certFile);
  const key = readPemBlocks("keyFile", keyFile, PRIVATE_KEY_BLOCK);
  if (!key) {
    throw new Error(
      `keyFile: ${keyFile} is not a PEM private key, or has a passphrase. ` +
        "Convert it with openssl pkey.",
    );
  }
  if (!keyMatchesCertificate(cert, key)) {
    throw new Error(`keyFile: ${keyFile} is not the key of ${certFile}.`);
  }
  return { ca, cert, key };
}

function keyMatchesCertificate(cert: string, key: string): boolean {
  try {
    return new X509Certificate(cert).checkPrivateKey(createPrivateKey(key));
  } catch (error) {
    throw new Error(`certFile or keyFile is damaged: ${messageOf(error)}`);
  }
}

function readCertificate(field: string, path: string): string {
  const pem = readPemBlocks(field, path, CERTIFICATE_BLOCK);
  if (pem) return pem;
  throw new Error(`${field}: ${path} is not a PEM certificate. Convert it with openssl x509.`);
}

/**
 * Returns the parts of a file that match `block`. Returns undefined if there are none, or if the
 * path is not a regular file of at most `MAX_FILE_BYTES`. `field` names the setting in error
 * messages.
 */
function readPemBlocks(field: string, path: string, block: RegExp): string | undefined {
  try {
    const { isFile, size } = Deno.statSync(path);
    if (!isFile || size > MAX_FILE_BYTES) return undefined;
    const text = decodeText(Deno.readFileSync(path), "latin1");
    const pem = text.match(block)?.join("\n");
    // Normalise line endings, and remove indentation and blank lines.
    return pem?.replace(/\s+/g, (spaces) => /[\r\n]/.test(spaces) ? "\n" : spaces);
  } catch (error) {
    throw new Error(`Cannot read ${field}: ${messageOf(error)}`);
  }
}
