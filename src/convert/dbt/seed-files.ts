/* Finds the file of each dbt seed, and the config that dbt_project.yml gives it. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { isObject } from "../../csvw/metadata/place.js";
import { quietly } from "../../findings/file-errors.js";
import { parseDescriptor } from "../descriptors.js";
import type { Origin } from "../imported.js";
import { configSchema, projectSchema, type DbtProject, type SeedConfig } from "./properties.js";

export const PROJECT_FILE = "dbt_project.yml";

export interface SeedFile {
  name: string;
  path: string;
  config: SeedConfig;
  /** What the project sets for tests, by name, of the options that change a verdict. */
  testOptions: string[];
}

function projectAbove(folder: string): string | undefined {
  const path = join(folder, PROJECT_FILE);
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : projectAbove(dirname(folder));
}

/** A later config wins, and `column_types` are joined. */
export function mergedConfig(outer: SeedConfig, inner: SeedConfig): SeedConfig {
  return { ...outer, ...inner, column_types: { ...outer.column_types, ...inner.column_types } };
}

/** The config of the project, of each folder on the way to a seed, and of the seed. */
function configAlong({ name, seeds }: DbtProject, steps: readonly string[], where: string): SeedConfig {
  let [node, config]: [unknown, SeedConfig] = [{ seeds }, {}];
  for (const step of ["seeds", name, ...steps]) {
    node = isObject(node) ? node[step] : undefined;
    const own = Object.entries(isObject(node) ? node : {}).map(([key, value]) => [key.replace(/^\+/, ""), value]);
    config = mergedConfig(config, parseDescriptor(configSchema, Object.fromEntries(own), `${where}: ${step}`));
  }
  return config;
}

const VERDICT_OPTIONS = new Set(["enabled", "severity", "error_if", "warn_if", "where", "limit", "fail_calc"]);

function verdictOptions(node: unknown): string[] {
  return Object.entries(isObject(node) ? node : {}).flatMap(([key, value]) =>
    isObject(value) ? verdictOptions(value) : [key.replace(/^\+/, "")].filter((name) => VERDICT_OPTIONS.has(name)),
  );
}

/** The seeds of the project that holds the imported file or, outside a project, the CSV files in its folder. */
export async function seedFiles(origin: Origin): Promise<SeedFile[]> {
  const file = projectAbove(dirname(origin.path));
  const where = origin.shown(file ?? origin.path);
  const project = file ? parseDescriptor(projectSchema, await origin.read(file), where) : undefined;
  const folders = file ? (project!["seed-paths"] ?? ["seeds"]) : [".", "seeds"];
  const testOptions = [...new Set([project?.tests, project?.data_tests].flatMap(verdictOptions))];
  return folders.flatMap((given) => {
    const folder = join(dirname(file ?? origin.path), given);
    const paths = quietly(() => readdirSync(folder, { recursive: !!file || given !== ".", encoding: "utf8" })) ?? [];
    return paths
      .filter((path) => path.endsWith(".csv"))
      .sort()
      .map((path) => ({
        name: basename(path, ".csv"),
        path: join(folder, path),
        config: project ? configAlong(project, path.slice(0, -".csv".length).split(sep), where) : {},
        testOptions,
      }));
  });
}
