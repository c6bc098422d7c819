// Follows the install instructions with each package manager, on the Node that the generated workflow asks for.
// It downloads them all, so it is not part of `.ci/run`. It needs bash.
//
// Usage: node scripts/check-installs.js [tarball] [git] [action] [--only MANAGER]… [--tarball FILE] [--tools FOLDER]
//   tarball  packs the last commit and installs it, then runs the generated workflow's steps in a fresh clone
//   git      installs the last commit from a Git URL, with the opt-in that docs/install.md gives
//   action   runs the action's steps from a copy of the last commit
// The default is all three. `--tarball` reuses a packed file, and `--tools` keeps the downloads between runs.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { installIfNeeded, ROOT } from "./setup.js";

installIfNeeded();
const { parse } = await import("yaml");

const NPM = { command: "npm", add: "npm install --save-dev", run: "npx --no" };
const PNPM = { name: "pnpm", command: "pnpm", add: "pnpm add -D", run: "pnpm exec" };
const YARN = { command: "yarn", add: "yarn add -D", run: "yarn run" };
/** `allowGit` gives the files that let the manager install from a URL. */
const MANAGERS = {
  "npm-10": { ...NPM, name: "npm", major: 10 },
  "npm-11": { ...NPM, name: "npm", major: 11 },
  "npm-12": { ...NPM, name: "npm", major: 12, allowGit: () => ({ ".npmrc": "allow-git=root\n" }) },
  "pnpm-10": {
    ...PNPM,
    major: 10,
    allowGit: (url) => ({ "pnpm-workspace.yaml": `onlyBuiltDependencies: ["flat-contracts@${url}"]\n` }),
  },
  "pnpm-12": {
    ...PNPM,
    major: 12,
    allowGit: (url) => ({ "pnpm-workspace.yaml": `allowBuilds: { "flat-contracts@${url}": true }\n` }),
  },
  "yarn-1": { ...YARN, name: "yarn", major: 1 },
  "yarn-4": {
    ...YARN,
    name: "@yarnpkg/cli-dist",
    major: 4,
    // Yarn 4 refuses a URL with no host, and Git ignores the host of a file URL.
    fileHost: "local.invalid",
    allowGit: (url) => ({ ".yarnrc.yml": `approvedGitRepositories: ["${url.replace(/^git\+|#.*/g, "")}"]\n` }),
  },
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", multiple: true }, tarball: { type: "string" }, tools: { type: "string" } },
});
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "flat-installs-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
const tools = resolve(flags.tools ?? join(scratch, "tools"));

// Without GitHub's variables, `check --comment` has no server to write to.
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GITHUB_|GH_|CI$)/.test(name))),
  GIT_AUTHOR_NAME: "Test Author",
  GIT_AUTHOR_EMAIL: "author@example.invalid",
  GIT_COMMITTER_NAME: "Test Author",
  GIT_COMMITTER_EMAIL: "author@example.invalid",
};

function shell(cwd, script, env = ENV, expected = 0) {
  const { status, stdout, stderr, error } = spawnSync("bash", ["-ec", script], { cwd, env, encoding: "utf8" });
  assert.ok(status === expected, `${script} exited ${status}, not ${expected}\n${error ?? stdout + stderr}`);
  return stdout.trim();
}

function write(folder, files) {
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, file)), { recursive: true });
    fs.writeFileSync(join(folder, file), text);
  }
}

/** Downloads a package, unless it is there already, and returns the folder of its commands. */
function commandsOf(name, major) {
  const folder = join(tools, `${name.replace("@", "").replace("/", "-")}-${major}`);
  const commands = join(folder, "node_modules", ".bin");
  if (!fs.existsSync(commands)) {
    write(folder, { "package.json": "{}" });
    shell(folder, `npm install --no-audit --no-fund ${name}@${major}`);
  }
  return commands;
}

const registry = shell(scratch, "npm config get registry").replace(/\/$/, "");

/** An environment with Node 24 and these commands. Every manager uses npm's registry, and caches in `tools`. */
function environment(...commands) {
  return {
    ...ENV,
    PATH: [...commands, commandsOf("node", 24), ENV.PATH].join(delimiter),
    COREPACK_HOME: join(tools, "corepack-home"),
    COREPACK_NPM_REGISTRY: ENV.COREPACK_NPM_REGISTRY ?? registry,
    XDG_CACHE_HOME: join(tools, "cache"),
    XDG_DATA_HOME: join(tools, "data"),
    YARN_GLOBAL_FOLDER: join(tools, "yarn"),
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_REGISTRY: registry,
  };
}

/** A user's repository with one data file. It ignores `*.tgz`, as the usual .gitignore for Node does. */
function repository(folder, files = {}) {
  const app = join(folder, "app");
  const ignored = "node_modules/\n*.tgz\n.yarn/\n.pnp.*\n";
  write(app, { ".gitignore": ignored, "data/orders.csv": "id,qty\n1,5\n2,7\n", ...files });
  shell(app, "git init -q -b main");
  return app;
}

function manifest({ command }, version) {
  const packageManager = command === "npm" ? undefined : `${command}@${version}`;
  return { "package.json": JSON.stringify({ name: "app", private: true, packageManager }) };
}

/** Commits `app`, and drops a column on a branch. Returns a fresh clone, and the variables of a pull request. */
function pullRequest(app, generate, env) {
  shell(app, "git add -A && git commit -q -m Start && git switch -q -c drop-column");
  write(app, { "data/orders.csv": "id\n1\n2\n" });
  shell(app, `${generate} && git commit -q -am Drop && git switch -q main`, env);
  shell(dirname(app), "git clone -q app clone");
  // A path into the first copy must not go on working.
  fs.renameSync(app, `${app}-gone`);
  const event = { CI: "true", GITHUB_ACTIONS: "true", GITHUB_EVENT_NAME: "pull_request", GITHUB_BASE_REF: "main" };
  return { clone: join(dirname(app), "clone"), event };
}

/** Runs every `run:` step on `main`, where it must pass, and the last one on the branch, where the gate must fail. */
function runSteps(steps, clone, env) {
  const scripts = steps.flatMap(({ run }) => run ?? []);
  for (const script of scripts) shell(clone, script, env);
  shell(clone, "git switch -q drop-column");
  assert.match(shell(clone, scripts.at(-1), env, 1), /qty.*breaking/);
}

let packed = flags.tarball && resolve(flags.tarball);
const lastCommit = () => shell(ROOT, "git rev-parse HEAD");

/** Packs a fresh clone of the last commit with the newest npm, which refuses the most. */
function pack() {
  const source = join(scratch, "source");
  shell(scratch, `git clone -q '${ROOT}' source`);
  shell(source, "npm pack", environment(commandsOf("npm", 12)));
  return join(source, shell(source, "ls *.tgz"));
}

const WAYS = {
  tarball(folder, manager, version, env) {
    packed ??= pack();
    const app = repository(folder, manifest(manager, version));
    write(app, { "vendor/flat-contracts.tgz": fs.readFileSync(packed) });
    shell(app, `git add -f vendor/flat-contracts.tgz && ${manager.add} ./vendor/flat-contracts.tgz`, env);
    shell(app, `${manager.run} flat-contracts init --github`, env);
    const { clone, event } = pullRequest(app, `${manager.run} flat-contracts generate`, env);
    const { jobs } = parse(fs.readFileSync(join(clone, ".github/workflows/flat-contracts.yml"), "utf8"));

    // A runner has npm and Corepack. `corepack enable` puts pnpm and Yarn beside the `corepack` command.
    const runner = join(folder, "runner");
    fs.mkdirSync(runner);
    fs.symlinkSync(join(commandsOf("corepack", 0), "corepack"), join(runner, "corepack"));
    const npm = commandsOf("npm", manager.command === "npm" ? manager.major : 11);
    runSteps(jobs.contracts.steps, clone, { ...environment(runner, npm), ...event });
  },

  git(folder, manager, version, env) {
    const url = `git+file://${manager.fileHost ?? ""}${pathToFileURL(ROOT).pathname}#${lastCommit()}`;
    const app = repository(folder, { ...manifest(manager, version), ...manager.allowGit?.(url) });
    shell(app, `${manager.add} 'flat-contracts@${url}'`, env);
    shell(app, `${manager.run} flat-contracts init`, env);
    write(app, { "data/orders.csv": "id,qty\n1,5\n2,seven\n" });
    assert.match(shell(app, `${manager.run} flat-contracts check`, env, 1), /qty/);
  },

  action(folder, _manager, _version, env) {
    // A runner unpacks an archive of the action's repository, which has no .git and no node_modules.
    const source = join(folder, "source");
    fs.mkdirSync(source);
    shell(ROOT, `git archive HEAD | tar -x -C '${source}'`);
    const GITHUB_ACTION_PATH = join(source, ".github", "actions", "check");
    const { steps } = parse(fs.readFileSync(join(GITHUB_ACTION_PATH, "action.yml"), "utf8")).runs;
    const app = repository(folder);
    for (const { run } of steps.slice(0, -1)) if (run) shell(app, run, { ...env, CI: "true", GITHUB_ACTION_PATH });
    const flat = `node '${join(source, "dist", "cli", "bin.js")}'`;
    shell(app, `${flat} init`, env);
    const { clone, event } = pullRequest(app, `${flat} generate`, env);
    runSteps(steps.slice(-1), clone, { ...env, ...event, GITHUB_ACTION_PATH });
  },
};

const ways = positionals.length > 0 ? positionals : Object.keys(WAYS);
const names = flags.only ?? Object.keys(MANAGERS);
for (const way of ways) assert.ok(Object.hasOwn(WAYS, way), `Expected tarball, git or action, not ${way}`);
for (const name of names) assert.ok(Object.hasOwn(MANAGERS, name), `--only takes ${Object.keys(MANAGERS).join(", ")}`);

for (const way of ways) {
  for (const name of names) {
    const manager = MANAGERS[name];
    // The action builds with the npm that comes with Node 24.
    if (way === "action" && name !== "npm-11") continue;
    const folder = fs.mkdtempSync(join(scratch, "run-"));
    try {
      // pnpm and Yarn call npm to build a Git dependency that has npm's lock file.
      const env = environment(commandsOf(manager.name, manager.major), commandsOf("npm", 11));
      const version = shell(folder, `${manager.command} --version`, env);
      assert.ok(version.startsWith(`${manager.major}.`), `${manager.command} on the PATH is ${version}`);
      WAYS[way](folder, manager, version, env);
      console.log(`ok   ${way}, ${manager.command} ${version}`);
    } catch (error) {
      console.log(`FAIL ${way}, ${name}: ${error.message}`);
      process.exitCode = 1;
    }
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
