import { statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { VERSION } from "../../findings/version.js";
import { gitFolder } from "../../git/index-file.js";
import type { Subject } from "../steps.js";
import { identify } from "./contents.js";
import { DatasetCache } from "./dataset.js";
import { Entries, quietly } from "./entries.js";

/** The code that reads: two builds of one version may differ, and Node brings the decoders. */
function edition(): unknown {
  const build = quietly(() => {
    const path = fileURLToPath(import.meta.url);
    const { size, mtimeMs } = statSync(path);
    return [basename(path), size, mtimeMs];
  });
  return [VERSION, build, process.version, process.env.FLAT_READER];
}

/** A cache for each of these datasets, by name. There is none outside Git, unless `FLAT_CACHE_DIR` names a place. */
export async function openCaches(root: string, subjects: readonly Subject[]): Promise<Map<string, DatasetCache>> {
  const gitDir = await gitFolder(root).catch(() => undefined);
  const folder = process.env.FLAT_CACHE_DIR || gitDir;
  if (!folder) return new Map();
  const entries = new Entries(join(resolve(folder), "flat-contracts"), edition());
  const paths = new Set(subjects.flatMap(({ inputs }) => inputs.flatMap(({ path }) => path ?? [])));
  const contents = await identify({ root, gitDir, entries }, [...paths]);
  return new Map(subjects.map((subject) => [subject.declarations.name, new DatasetCache(entries, subject, contents)]));
}
