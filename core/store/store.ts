import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { exists } from "../util/files.ts";
import { messageOf, Problem, quote } from "../util/problem.ts";
import type { State } from "./state.ts";

/** The store's name in the data directory. */
export const STORE_FILE = "blinkbus.db";

/**
 * Entry N migrates a store from version N to N + 1. Never change an entry that has been released.
 */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE plugins (id TEXT PRIMARY KEY, enabled INTEGER, config TEXT) STRICT;
   CREATE TABLE state (
     owner TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (owner, key)
   ) STRICT;`,
];

/** The maximum number of characters of JSON in one stored value. */
export const MAX_VALUE_CHARACTERS = 4 << 20;

/** A plugin's stored settings. A field is absent until the user has set it. */
export interface PluginSettings {
  enabled?: boolean;
  config?: unknown;
}

/** The SQLite file that holds enabled flags, configs and plugin state. */
export class Store implements Disposable {
  #path: string;
  #database: DatabaseSync;
  #savers = new Set<() => void>();
  #statements = new Map<string, StatementSync>();

  /** Opens, creates or migrates the store. One that is damaged or too new is left untouched. */
  constructor(path: string) {
    this.#path = path;
    using failed = new DisposableStack();
    try {
      if (path !== ":memory:") makePrivate(path);
      this.#database = failed.adopt(new DatabaseSync(path), (database) => database.close());
      this.#migrate();
    } catch (error) {
      throw error instanceof Problem ? error : this.#explain("open", error);
    }
    failed.move();
  }

  /** Returns one plugin's stored settings. */
  settings(id: string): PluginSettings {
    const row = this.#prepare("SELECT enabled, config FROM plugins WHERE id = ?").get(id);
    return {
      enabled: row?.enabled == null ? undefined : row.enabled === 1,
      config: row?.config == null ? undefined : JSON.parse(String(row.config)),
    };
  }

  /**
   * Stores the fields that are given, and keeps the others. Pass `configJson` if the config has
   * been serialised already.
   */
  saveSettings(id: string, { enabled, config }: PluginSettings, configJson?: string): void {
    this.#write(
      `INSERT INTO plugins VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET
         enabled = coalesce(excluded.enabled, enabled), config = coalesce(excluded.config, config)`,
      [[
        id,
        enabled === undefined ? null : Number(enabled),
        config === undefined ? null : serialise("config", config, configJson),
      ]],
    );
  }

  /**
   * Throws unless the store could take `json` now. It writes and removes as many spaces, so that
   * a full disk is found before a change has had any effect.
   */
  requireRoomFor(json: string): void {
    const scratch = this.state("core:scratch");
    scratch.set("config", " ".repeat(json.length));
    scratch.delete("config");
  }

  /** Returns the stored values of `owner`, which is a plugin's id or `core:<part>`. */
  state(owner: string): State {
    const setMany: State["setMany"] = (entries) =>
      this.#write(
        "INSERT INTO state VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value",
        Array.from(entries, ([key, value]) => [owner, key, serialise(key, value)]),
      );
    return {
      get: (key) => {
        const sql = "SELECT value FROM state WHERE owner = ? AND key = ?";
        const row = this.#prepare(sql).get(owner, key);
        return row && JSON.parse(String(row.value));
      },
      set: (key, value) => setMany([[key, value]]),
      setMany,
      delete: (key) => this.#write("DELETE FROM state WHERE owner = ? AND key = ?", [[owner, key]]),
      keys: () =>
        this.#prepare("SELECT key FROM state WHERE owner = ? ORDER BY key").all(owner)
          .map(({ key }) => String(key)),
    };
  }

  /** Registers `save` to be called by `flush`, until disposed. */
  onFlush(save: () => void): Disposable {
    this.#savers.add(save);
    return { [Symbol.dispose]: () => void this.#savers.delete(save) };
  }

  /** Makes the plugins store the data that they hold only in memory. */
  flush(): void {
    for (const save of this.#savers) save();
  }

  [Symbol.dispose](): void {
    this.#database.close();
  }

  #migrate(): void {
    const version = Number(this.#prepare("PRAGMA user_version").get()!.user_version);
    if (version > MIGRATIONS.length) {
      throw new Problem(500, {
        code: "store-too-new",
        cause: `The store ${this.#path} has format version ${version}, from a newer blinkbus; ` +
          `this one reads up to version ${MIGRATIONS.length}.`,
        fix: "Upgrade blinkbus, or use another --data-dir.",
      });
    }
    if (this.#prepare("PRAGMA quick_check(1)").get()!.quick_check !== "ok") {
      throw new Error("database disk image is malformed");
    }
    // With NORMAL, a commit survives a killed process but does not wait for fsync, which would
    // delay keys. A power cut can lose the last writes, but cannot corrupt the file.
    this.#database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    for (let from = version; from < MIGRATIONS.length; from++) {
      this.#database.exec(`BEGIN; ${MIGRATIONS[from]} PRAGMA user_version = ${from + 1}; COMMIT`);
    }
  }

  #write(sql: string, rows: SQLInputValue[][]): void {
    try {
      this.#database.exec("BEGIN");
      for (const row of rows) this.#prepare(sql).run(...row);
      this.#database.exec("COMMIT");
    } catch (error) {
      if (this.#database.isTransaction) this.#database.exec("ROLLBACK");
      throw this.#explain("write to", error);
    }
  }

  #prepare(sql: string): StatementSync {
    return this.#statements.getOrInsertComputed(sql, () => this.#database.prepare(sql));
  }

  #explain(verb: string, error: unknown): Problem {
    const reason = messageOf(error);
    const isDamaged = /malformed|not a database/.test(reason);
    return new Problem(507, {
      code: isDamaged ? "store-damaged" : "store-not-writable",
      cause: `Cannot ${verb} the store ${this.#path}: ${reason}.`,
      fix: isDamaged
        ? "It is damaged and has been left as it is. Restore a backup, or move it away to start afresh."
        : "Check that the disk has room and that the data directory is writable.",
    });
  }
}

/**
 * Makes the store readable only by its owner, because it holds secrets. SQLite copies that mode to
 * the files that it adds.
 */
function makePrivate(path: string): void {
  if (Deno.build.os === "windows") return;
  // An existing file is not opened here, because closing any descriptor of a file drops this
  // process's locks on it.
  if (!exists(path)) Deno.openSync(path, { create: true, write: true, mode: 0o600 }).close();
  for (const file of [path, `${path}-wal`, `${path}-shm`]) {
    if (exists(file) && Deno.statSync(file).mode! & 0o077) Deno.chmodSync(file, 0o600);
  }
}

function serialise(key: string, value: unknown, json = JSON.stringify(value) ?? "null"): string {
  if (json.length <= MAX_VALUE_CHARACTERS) return json;
  throw new Problem(413, {
    code: "value-too-large",
    cause: `Cannot store ${quote(key)}: its JSON has ${json.length} characters, and the limit is ` +
      `${MAX_VALUE_CHARACTERS}.`,
  });
}
