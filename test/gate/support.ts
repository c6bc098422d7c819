import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import * as assert from "uvu/assert";
import { brief, type Sandbox } from "../support/sandbox.js";

export const FULL = "id,n,fax\n1,2,x\n";
export const DROPPED = "id,n\n1,2\n";
export const BROKEN = [1, "column_removed fax"];

export const config = (top = {}, name = "people", dataset = {}) => ({
  ...top,
  datasets: { [name]: { path: "people.csv", ...dataset } },
});

/** The exit code and the errors of the gate. */
export async function gate(box: Sandbox, cwd = ".", args = "main") {
  const { code, findings } = await box.json(`check --base ${args}`, { cwd });
  return [code, ...brief({ findings: findings.filter(({ level }) => level === "error") })];
}

export async function generate(box: Sandbox, files = {}, cwd = ".", args = "generate") {
  const { code, stdout, stderr } = await box.write(files).flat(args, { cwd });
  assert.is(code, 0, stdout + stderr);
  return box;
}

export function link(box: Sandbox, path: string, target: string) {
  mkdirSync(dirname(box.path(path)), { recursive: true });
  rmSync(box.path(path), { force: true });
  symlinkSync(target, box.path(path));
  return box;
}

/** Asserts that a command stops for a reason, and returns what it printed. */
export async function refused(box: Sandbox, why: string, args = "check --base main") {
  const { code, stdout, stderr } = await box.flat(args);
  assert.equal([code, stdout], [2, ""]);
  assert.match(stderr, why);
  return stderr;
}

/** Runs the Git command that ends a hint. */
export function follow(box: Sandbox, hint: string) {
  const env = { PATH: process.env.PATH, HOME: box.root, GIT_CONFIG_NOSYSTEM: "1", GIT_ALLOW_PROTOCOL: "file" };
  execSync(/: (git .*)/.exec(hint)![1]!, { cwd: box.root, env, stdio: "pipe" });
}

/** Commits with these files as Git LFS pointers, as Git LFS would, and returns their objects' files. */
export function commitInLfs(box: Sandbox, files: string[], subject = "Change") {
  if (!box.has(".git")) box.git("init", "-q", "-b", "main");
  const texts = Object.fromEntries(files.map((file) => [file, box.read(file)]));
  const objects = Object.entries(texts).map(([file, text]) => {
    const oid = createHash("sha256").update(text).digest("hex");
    const object = `.git/lfs/objects/${oid.slice(0, 2)}/${oid.slice(2, 4)}/${oid}`;
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize ${Buffer.byteLength(text)}\n`;
    box.write({ [file]: pointer, [object]: text });
    return object;
  });
  box.commit(subject);
  box.write(texts);
  return objects;
}
