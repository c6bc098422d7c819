import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";

const DAY = 24 * 60 * 60 * 1000;
const UNUSED_DAYS = 30;
const CHECKSUM_BYTES = 32;
/** An entry, or what an interrupted run left of one. */
const OURS = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;

/** A trouble with the cache costs time, and nothing else. */
export function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function digestOf(key: unknown): string {
  return createHash("sha256").update(JSON.stringify(key)).digest("hex");
}

function checksum(name: string, body: Uint8Array): Buffer {
  return createHash("sha256").update(name).update(body).digest();
}

/** Plain data by key, one file each. `edition` is part of every key. */
export class Entries {
  private prepared = false;

  constructor(
    private readonly folder: string,
    private readonly edition: unknown,
  ) {}

  get(key: unknown): unknown {
    return quietly((): unknown => {
      const name = digestOf([this.edition, key]);
      const bytes = readFileSync(join(this.folder, name));
      const body = bytes.subarray(CHECKSUM_BYTES);
      if (!checksum(name, body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      quietly(() => utimesSync(join(this.folder, name), new Date(), new Date()));
      return deserialize(body);
    });
  }

  set(key: unknown, value: unknown): void {
    const name = digestOf([this.edition, key]);
    const draft = join(this.folder, `${name}.${randomUUID()}`);
    if (!this.prepared) quietly(() => this.prepare());
    quietly(() => {
      try {
        const body = serialize(value);
        // Entries hold example cells.
        writeFileSync(draft, Buffer.concat([checksum(name, body), body]), { mode: 0o600, flag: "wx" });
        renameSync(draft, join(this.folder, name));
      } finally {
        rmSync(draft, { force: true });
      }
    });
  }

  /** Makes the folder, and prunes it at most once a day. The ignore file's age tells when that last was. */
  private prepare(): void {
    this.prepared = true;
    const age = (name: string): number =>
      Date.now() - (statSync(join(this.folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    if (age(".gitignore") < DAY) return;
    writeFileSync(join(this.folder, ".gitignore"), "*\n", { mode: 0o600 });
    for (const name of readdirSync(this.folder))
      if (OURS.test(name) && age(name) > UNUSED_DAYS * DAY) quietly(() => rmSync(join(this.folder, name)));
  }
}
