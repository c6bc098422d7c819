import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { PACKAGE_NAME } from "../../config/find.js";
import { pathFrom } from "../../dataset/files.js";
import { UsageError } from "../../findings/errors.js";
import { explainFileErrors } from "../../findings/file-errors.js";
import { PACKAGE_ROOT } from "../../findings/version.js";
import { quoted, shellWord } from "../../findings/words.js";
import { foldersToRoot } from "../../git/root.js";
import { checkoutNeeds, type CheckoutNeeds } from "./checkout.js";
import { type Dependency, dependencyNotes, installAdvice, localPath } from "./dependency.js";

interface PackageManager {
  /** The workflow step that installs the package manager. */
  setup?: string;
  install: string;
  /** The install command that fails if the lock file is out of date. */
  frozen: string;
  /** Runs an installed command, and never fetches one. */
  run: string;
  add: string;
}

type ManagerName = "npm" | "pnpm" | "yarn" | "berry" | "bun";

const COREPACK = "run: corepack enable";
// prettier-ignore
const MANAGERS: Record<ManagerName, PackageManager> = {
  npm: { install: "npm install", frozen: "npm ci", run: "npx --no-install", add: "npm install --save-dev" },
  pnpm: { setup: COREPACK, install: "pnpm install", frozen: "pnpm install --frozen-lockfile", run: "pnpm exec", add: "pnpm add -D" },
  yarn: { setup: COREPACK, install: "yarn install", frozen: "yarn install --frozen-lockfile", run: "yarn run", add: "yarn add -D" },
  berry: { setup: COREPACK, install: "yarn install --no-immutable", frozen: "yarn install --immutable", run: "yarn run", add: "yarn add -D" },
  bun: { setup: "uses: oven-sh/setup-bun@v2", install: "bun install", frozen: "bun install --frozen-lockfile", run: "bun run", add: "bun add -d" },
};
const LOCK_FILES: Record<string, ManagerName> = {
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
  "npm-shrinkwrap.json": "npm",
};

interface Package {
  folder: string;
  /** Where it installs flat-contracts from, if it does. */
  source?: string;
  /** Its `packageManager`. */
  pinned: string;
  locks: string[];
}

/** The parts of a workflow that do not depend on the datasets. */
export interface WorkflowPlan {
  /** Absolute. */
  path: string;
  /** The root of the repository. */
  root: string;
  name: string | undefined;
  /** The steps after the checkout. */
  steps: string;
  dependency?: Dependency;
  notes: string[];
}

type Steps = Pick<WorkflowPlan, "steps" | "dependency">;

// `foreach` sets $toplevel and $sm_path. A submodule that the base lacks has no earlier commit to fetch.
const SUBMODULE_LFS = [
  "export base",
  "git submodule foreach --recursive 'git lfs install --local && git lfs pull'",
  `git submodule foreach 'git lfs fetch origin $(git -C "$toplevel" rev-parse -q --verify "$base:$sm_path" || echo HEAD)'`,
].join(`\n${" ".repeat(10)}`);

function packageIn(folder: string): Package[] {
  const path = join(folder, "package.json");
  if (!existsSync(path)) return [];
  try {
    const manifest = JSON.parse(readFileSync(path, "utf8").trimStart()) as Record<string, object | undefined>;
    const dependencies: Record<string, unknown> = { ...manifest.dependencies, ...manifest.devDependencies };
    const source = PACKAGE_NAME in dependencies ? String(dependencies[PACKAGE_NAME]) : undefined;
    const locks = Object.keys(LOCK_FILES).filter((lock): boolean => existsSync(join(folder, lock)));
    return [{ folder, source, pinned: String(manifest.packageManager ?? ""), locks }];
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${(error as Error).message}`, "Correct it, then run the command again.");
  }
}

function managerOf({ folder, pinned, locks }: Package): { name: ManagerName; locked: boolean } {
  const [, named, major] = /^(npm|pnpm|yarn|bun)@(\d+)?/.exec(pinned) ?? [];
  const name = (named as ManagerName | undefined) ?? LOCK_FILES[locks[0] ?? ""] ?? "npm";
  const locked = locks.some((lock): boolean => LOCK_FILES[lock] === name);
  if (name !== "yarn") return { name, locked };
  const berry = major
    ? major !== "1"
    : existsSync(join(folder, ".yarnrc.yml")) ||
      (locked && /^__metadata:/m.test(readFileSync(join(folder, "yarn.lock"), "utf8")));
  return { name: berry ? "berry" : "yarn", locked };
}

/** Fills the `{{key}}` at the end of each line. A line whose value is undefined is left out. */
function fillTemplate(template: string, values: Record<string, string | undefined>): string {
  return readFileSync(new URL(`templates/${template}.yml.txt`, PACKAGE_ROOT), "utf8")
    .replaceAll("\r", "")
    .replace(/^(.*)\{\{(\w+)\}\}\n/gm, (_, start: string, key: string): string =>
      values[key] === undefined ? "" : `${start}${values[key]}\n`,
    );
}

/** Text as a YAML value; undefined for empty text. Throws if GitHub would read it as an expression. */
function yamlScalar(text: string): string | undefined {
  if (text.includes("${{")) {
    throw new UsageError(`A workflow cannot hold ${quoted(text)}: it would read \${{ as an expression.`, "Rename it.");
  }
  const plain = /^[A-Za-z][\w ./@()"$-]*$/.test(text) && !/^(y|n|yes|no|on|off|true|false|null)$| $/i.test(text);
  return plain ? text : text === "" ? undefined : quoted(text);
}

function installedSteps(folders: string[], config: string, named: boolean, notes: string[]): Steps {
  const [project, root] = [folders[0]!, folders.at(-1)!];
  const packages = folders.flatMap(packageIn);
  const nearest = packages[0];
  if (!nearest) {
    throw new UsageError(
      "A workflow needs a copy of flat-contracts to run, and there is no package.json to install one from.",
      `Make one with \`npm init -y\`. ${installAdvice(MANAGERS.npm.add)}. ` +
        "Or name a GitHub repository that holds it: flat init --github --action OWNER/REPO@REF",
    );
  }
  const owner = packages.find(({ source }): boolean => source !== undefined) ?? nearest;
  const above = packages.slice(packages.indexOf(owner));
  const installRoot = above.find(({ locks, pinned }): boolean => locks.length > 0 || pinned !== "") ?? owner;
  const { name, locked } = managerOf(installRoot);
  const { setup, install, frozen, run, add } = MANAGERS[name];
  const { folder, source } = owner;
  if (source === undefined) {
    notes.push(
      `flat-contracts is not yet a dependency in ${pathFrom(root, join(owner.folder, "package.json"))}, and the ` +
        `workflow fails until it is. ${installAdvice(add)}.`,
    );
  }
  // Yarn 2 and later show a workspace only its own commands.
  const runner = name === "berry" && owner !== nearest ? `${run} --top-level` : run;
  // A package manager may start the command in the package's folder, where it would not find this config.
  const flag = named || owner.folder !== project ? ` --config "$PWD"/${shellWord(config)}` : "";
  const steps = fillTemplate("steps-installed", {
    setup,
    install: locked ? frozen : install,
    installFolder: yamlScalar(pathFrom(root, installRoot.folder)),
    check: yamlScalar(`${runner} ${PACKAGE_NAME} check --comment${flag}`),
    folder: yamlScalar(pathFrom(root, project)),
  });
  return { steps, dependency: source === undefined ? undefined : { folder, source, add } };
}

function actionReference(action: string): string {
  const [, repository, ref] = /^(\w[\w-]*\/[\w.-]+)@(\w[\w./+-]*)$/.exec(action) ?? [];
  if (repository) return `${repository}/.github/actions/check@${ref}`;
  throw new UsageError(
    `--action takes OWNER/REPO@REF, not ${quoted(action)}.`,
    "Name the GitHub repository that holds flat-contracts, and a commit, tag or branch of it.",
  );
}

/** Works out the workflow for a config, which need not exist yet. `named`: the user chose it with `--config`. */
export function planWorkflow(configPath: string, options: { action?: string; named?: boolean }): WorkflowPlan {
  const { action, named = false } = options;
  const [project, config] = [dirname(configPath), basename(configPath)];
  const found = foldersToRoot(project);
  const folders = found ?? [project];
  const root = folders.at(-1)!;
  const folder = pathFrom(root, project);
  const notes = found ? [] : ["This folder is in no Git repository, so the workflow takes it for the root of one."];
  const { steps, dependency }: Steps =
    action === undefined
      ? installedSteps(folders, config, named, notes)
      : {
          steps: fillTemplate("steps-action", {
            action: actionReference(action),
            folder: yamlScalar(folder),
            config: named ? yamlScalar(config) : undefined,
          }),
        };
  const name = yamlScalar(folder ? `Data contracts (${folder})` : "Data contracts");
  const file = `flat-contracts${folder && `-${folder.replace(/[^\p{L}\p{N}_.]+/gu, "-")}`}.yml`;
  return { path: join(root, ".github", "workflows", file), root, name, steps, dependency, notes };
}

function workflowText({ name, steps }: WorkflowPlan, { lfs, submoduleDepth, lfsInSubmodule }: CheckoutNeeds): string {
  const usesLfs = lfs || lfsInSubmodule;
  const lfsStep = fillTemplate("steps-lfs", {
    own: lfs ? 'git lfs fetch origin "$base"' : undefined,
    submodules: lfsInSubmodule ? SUBMODULE_LFS : undefined,
  });
  return fillTemplate("workflow", {
    name,
    lfs: usesLfs ? "true" : undefined,
    submodules: submoduleDepth === 0 ? undefined : submoduleDepth === 1 ? "true" : "recursive",
    lfsStep: usesLfs ? lfsStep.trimEnd() : undefined,
    steps: steps.trimEnd(),
  });
}

/**
 * Writes a workflow whose checkout holds `paths`, which are absolute, and returns the notes on it.
 * Returns undefined, and leaves the file alone, when there is one already.
 */
export async function writeWorkflow(plan: WorkflowPlan, paths: string[]): Promise<string[] | undefined> {
  const { path, root, dependency } = plan;
  if (existsSync(path)) return undefined;
  const tarball = dependency && localPath(dependency);
  const needs = await checkoutNeeds(root, tarball === undefined ? paths : [...paths, tarball]);
  explainFileErrors(`create ${path}`, "Make its folder writable, then run `flat init --github`.", () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, workflowText(plan, needs), { flag: "wx" });
  });
  const notes = [...plan.notes, ...(dependency ? await dependencyNotes(root, dependency) : [])];
  if (needs.submoduleDepth > 0) {
    notes.push("The workflow checks out submodules. If one is private, give it a `token` that can read them all.");
  }
  return notes;
}
