import type { ConfigSchema } from "./config.ts";
import type { ExternalStatus } from "./status.ts";

/** What the host needs to know about an external plugin, in addition to its definition. */
export interface External {
  /** Why the file cannot be loaded. This is shown even if the plugin is disabled. */
  readonly error?: string;
  /** Used instead of the definition's `config`. */
  readonly schema: ConfigSchema;
  /** Returns the plugin's file and permissions. */
  status(): ExternalStatus;
  /** Records the user's approval of `permissions`, or throws a 409 if the file asks for more. */
  approve(permissions: readonly string[]): void;
  /** Throws a 409 while a permission lacks approval. */
  requireApproval(): void;
}
