import { resolve } from "node:path";
import { PACKAGE_NAME } from "../../config/find.js";
import { VERSION } from "../../findings/version.js";
import { quoted, shellWord } from "../../findings/words.js";
import { runGit } from "../../git/process.js";
import { pathInRepository } from "./checkout.js";

/** How a package.json asks for flat-contracts. */
export interface Dependency {
  /** The folder of the package.json. */
  folder: string;
  /** The version, URL or path that it gives. */
  source: string;
  /** The package manager's command that adds a development dependency. */
  add: string;
}

/** A tarball is the one source that every package manager takes with no opt-in. */
export function installAdvice(add: string): string {
  const tarball = `vendor/${PACKAGE_NAME}-${VERSION}.tgz`;
  return `Run \`npm pack\` in a clone of flat-contracts, commit the tarball as ${tarball}, and run \`${add} ./${tarball}\``;
}

/** The absolute path of a dependency that is a file or a folder. */
export function localPath({ folder, source }: Dependency): string | undefined {
  const path = /^(?:file:|link:|portal:|(?=\.{0,2}\/))(.+)$/.exec(source)?.[1];
  return path === undefined ? undefined : resolve(folder, path);
}

/** Says so when the dependency installs on this machine but would be missing from a fresh clone. */
export async function dependencyNotes(repository: string, dependency: Dependency): Promise<string[]> {
  const path = localPath(dependency);
  const file = path === undefined ? undefined : pathInRepository(repository, path);
  if (dependency.source.startsWith("git+file:") || (path !== undefined && file === undefined)) {
    return [
      `flat-contracts is installed from ${quoted(dependency.source)}, which is outside the repository, so the ` +
        `workflow cannot install it. ${installAdvice(dependency.add)}.`,
    ];
  }
  if (!file || !(await runGit(repository, ["check-ignore", "--quiet", "--", file])).ok) return [];
  return [
    `Git ignores ${quoted(file)}, and the workflow installs flat-contracts from it. ` +
      `In the repository's root, run \`git add -f ${shellWord(file)}\`.`,
  ];
}
