import { join } from "node:path";
import { shellWord } from "../findings/words.js";
import type { Entry, Objects } from "./objects.js";
import { Unreadable, type Remedy } from "./unreadable.js";

export async function lacksCommit(clone: Objects, path: string, commit: string): Promise<Unreadable> {
  const command = `${clone.command} fetch --no-tags ${shellWord(await clone.remote())}`;
  const remedy = { advice: "Fetch the commit", command, operands: [commit] };
  return new Unreadable(path, `is a submodule whose clone lacks commit ${commit.slice(0, 7)}`, remedy);
}

/** `modules` is the `.gitmodules` of `parent`, and `name` is the submodule's name in it. */
export async function lacksClone(parent: Objects, path: string, modules?: Entry, name?: string): Promise<Unreadable> {
  return new Unreadable(path, "is a submodule that is not checked out", await cloneRemedy(parent, path, modules, name));
}

/** `git submodule` cannot get a submodule that has since been moved or removed. */
async function cloneRemedy(objects: Objects, path: string, modules?: Entry, name?: string): Promise<Remedy> {
  const inside = path.slice(objects.prefix.length);
  const isCurrent = (await objects.ask("ls-tree", "--full-tree", "HEAD", "--", inside)).startsWith("160000");
  const url = modules && name && (await objects.ask("config", "--blob", modules.id, `submodule.${name}.url`));
  if (isCurrent || !url) {
    const command = `${objects.command} submodule update --init --recursive --`;
    const advice = "Check it out (in GitHub Actions, or check out with submodules: recursive)";
    return { advice, command, operands: [shellWord(join(objects.root, path))] };
  }
  const isRelative = /^\.\.?\//.test(url);
  const base = isRelative ? await objects.ask("remote", "get-url", await objects.remote()) : "";
  const from = isRelative ? url.split("/").reduce(stepAlong, base || objects.root) : url;
  const to = join(await objects.gitFolder("--git-dir"), "modules", name);
  return { advice: "Clone it", command: `git clone --bare -- ${shellWord(from)} ${shellWord(to)}` };
}

function stepAlong(url: string, step: string): string {
  return step === ".." ? url.replace(/\/[^/]*\/?$/, "") : step === "." ? url : `${url}/${step}`;
}
