import { UsageError } from "../findings/errors.js";
import { shellWord } from "../findings/words.js";
import { runGit } from "./process.js";
import { foldersToRoot } from "./root.js";
import { refuseOldGit } from "./version.js";

/** A Git repository, opened to read. Nothing here checks out, fetches or touches the index. */
export class Repository {
  private constructor(
    private readonly folder: string,
    /** The top of the work tree. */
    readonly root: string,
    /** The folder that it was opened from, below `root`: empty, or ending in `/`. */
    readonly prefix: string,
  ) {}

  /** `purpose` says what needs Git, for the error when there is no repository. */
  static async open(folder: string, purpose: string): Promise<Repository> {
    const { ok, stdout, problem } = await runGit(folder, ["rev-parse", "--show-toplevel", "--show-prefix"]);
    if (!ok) {
      const hint = foldersToRoot(folder)
        ? "Run `git status` to see what Git needs."
        : "Run it inside a Git repository.";
      throw new UsageError(`${purpose} needs Git: ${problem}.`, hint);
    }
    const [root = "", prefix = ""] = stdout.split("\n");
    return new Repository(folder, root, prefix);
  }

  /** Runs a command in the folder that the repository was opened from. One that fails with no message gives "". */
  async run(...args: string[]): Promise<string> {
    const { ok, stdout, problem } = await runGit(this.folder, args);
    if (ok || problem === "") return stdout;
    await refuseOldGit(this.folder);
    throw new UsageError(`git ${args[0]} failed: ${problem}.`, "Check the repository with `git fsck`.");
  }

  async isShallow(): Promise<boolean> {
    return (await this.run("rev-parse", "--is-shallow-repository")).trim() === "true";
  }

  /** The commit that a ref names. A bare branch name falls back to the one at `origin`. */
  async find(ref: string): Promise<string | undefined> {
    if (ref === "" || ref.startsWith("-") || ref.includes("\0")) return undefined;
    for (const name of [ref, `refs/remotes/origin/${ref.replace(/^refs\/heads\//, "")}`]) {
      const commit = await this.run("rev-parse", "--quiet", "--verify", "--end-of-options", `${name}^{commit}`).catch(
        () => "",
      );
      if (/^[0-9a-f]{40,}$/.test(commit.trim())) return commit.trim();
    }
    // An old Git finds no ref at all.
    await refuseOldGit(this.folder);
    return undefined;
  }

  async resolve(ref: string): Promise<string> {
    const commit = await this.find(ref);
    if (commit) return commit;
    if (ref.startsWith("-")) throw new UsageError(`${shellWord(ref)} is not a ref.`, "A ref cannot start with a dash.");
    if (ref.includes(".."))
      throw new UsageError(
        `${shellWord(ref)} is a range, not a ref.`,
        "Name one commit; `flat diff` takes two, with a space between.",
      );
    const shallow = await this.isShallow();
    throw new UsageError(
      `Git has no branch, tag or commit ${shellWord(ref)}${shallow ? " in this shallow clone" : ""}.`,
      `Check the spelling, or fetch it (in GitHub Actions, or check out with fetch-depth: 0): ${await this.fetchCommand(ref)}`,
    );
  }

  /** The command that fetches a ref, and all the history that a merge base could need. */
  async fetchCommand(ref: string): Promise<string> {
    const fetch = `git fetch --no-tags${(await this.isShallow()) ? " --unshallow" : ""} origin`;
    const branch = ref.replace(/^(refs\/remotes\/origin|refs\/heads|origin)\//, "");
    if (/^[0-9a-f]{40,}$/.test(ref)) return `${fetch} ${ref}`;
    if (/^HEAD\b|[~^@:]/.test(ref)) return fetch;
    const isTag = await this.run("tag", "--list", "--", ref);
    return `${fetch} ${shellWord(isTag ? `refs/tags/${ref}` : `+refs/heads/${branch}:refs/remotes/origin/${branch}`)}`;
  }
}
