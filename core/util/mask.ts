/** Stands for a secret in answers and on screen. Sent back, it keeps the stored secret. */
export const MASK = "********";

/** Masks the user and password, the query's values, and the parts of the path that look like keys. */
export function maskUrl(url: string): string {
  const [, scheme = "", user, host, path, rest] =
    /^([a-z]+:[/\\]*)?([^/\\?#]*@)?([^/\\?#]*)([^?#]*)(.*)$/is.exec(url.trim())!;
  return scheme + (user ? `${MASK}@` : "") + host +
    path.replace(/[^/]{16,}|(?<=\/(?:webhooks?|key|token)\/)[^/]+/gi, MASK) +
    rest.replace(/([?&#])([^=&#]*=)?[^&#]+/g, `$1$2${MASK}`);
}
