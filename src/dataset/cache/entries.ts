import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { quietly } from "../../findings/file-errors.js";

const DAY_MS = 24 * 60 * 60 * 1000;
const UNUSED_DAYS = 30;
const CHECKSUM_BYTES = 32;
/** The name of an entry, or of a temporary file left by an interrupted run. */
const ENTRY_NAME = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;

export function digestOf(key: unknown): string {
  return createHash("sha256").update(JSON.stringify(key)).digest("hex");
}

function checksum(name: string, body: Uint8Array): Buffer {
  return createHash("sha256").update(name).update(body).digest();
}

/**
 * Stores plain data by key, one file each. `build` identifies the running code, and is part of every key.
 * It never throws, since a problem with the cache must not fail a command.
 */
export class Entries {
  private prepared = false;

  constructor(
    private readonly folder: string,
    private readonly build: unknown,
  ) {}

  get(key: unknown): unknown {
    return quietly((): unknown => {
      const name = digestOf([this.build, key]);
      const bytes = readFileSync(join(this.folder, name));
      const body = bytes.subarray(CHECKSUM_BYTES);
      if (!checksum(name, body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      quietly(() => utimesSync(join(this.folder, name), new Date(), new Date()));
      return deserialize(body);
    });
  }

  set(key: unknown, value: unknown): void {
    const name = digestOf([this.build, key]);
    const temporary = join(this.folder, `${name}.${randomUUID()}`);
    if (!this.prepared) quietly(() => this.prepare());
    quietly(() => {
      try {
        const body = serialize(value);
        // Only the owner may read an entry, since it holds example cells.
        writeFileSync(temporary, Buffer.concat([checksum(name, body), body]), { mode: 0o600, flag: "wx" });
        renameSync(temporary, join(this.folder, name));
      } finally {
        rmSync(temporary, { force: true });
      }
    });
  }

  /** Makes the folder, and prunes it at most once a day. The time of .gitignore records the last pruning. */
  private prepare(): void {
    this.prepared = true;
    const age = (name: string): number =>
      Date.now() - (statSync(join(this.folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    if (age(".gitignore") < DAY_MS) return;
    writeFileSync(join(this.folder, ".gitignore"), "*\n", { mode: 0o600 });
    for (const name of readdirSync(this.folder))
      if (ENTRY_NAME.test(name) && age(name) > UNUSED_DAYS * DAY_MS) quietly(() => rmSync(join(this.folder, name)));
  }
}
