import { stat } from "node:fs/promises";
import { relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { UsageError } from "../findings/errors.js";
import { quoted } from "../findings/words.js";
import { fileInput } from "../input/input.js";
import { fetchResource, LIMITS } from "./http.js";
import type { Loader, Resource } from "./model.js";
import { isUrl, resolveUrl, withoutFragment } from "./urls.js";

export interface LoaderOptions {
  cwd: string;
  allowRemote?: boolean;
  /** The paths and URLs that the user named. The origin of each URL is allowed. */
  urls?: string[];
  /** The problem and the hint for an origin that is not allowed. The default suggests --allow-remote. */
  remoteRefusal?: [problem: string, hint: string];
}

/** The absolute URL of a path or URL that the user gave. */
export function urlOf(given: string, cwd: string): string {
  const url = resolveUrl(isUrl(given) ? given : pathToFileURL(resolve(cwd, given)).href);
  if (url === undefined) throw new UsageError(`${quoted(given)} is not a valid URL.`, "Correct it, or give a path.");
  return url;
}

export function isRemote(url: string): boolean {
  return /^https?:/i.test(url);
}

/** Undefined for any other scheme, and for a share on another host. */
function pathOf(url: string): string | undefined {
  try {
    return new URL(url).host === "" ? fileURLToPath(url) : undefined;
  } catch {
    return undefined;
  }
}

async function exists(path: string): Promise<boolean> {
  // Reading reports any other failure, with its cause.
  return stat(path).then(
    () => true,
    ({ code }: NodeJS.ErrnoException) => code !== "ENOENT" && code !== "ENOTDIR",
  );
}

export function createLoader({ cwd, allowRemote = false, urls = [], remoteRefusal }: LoaderOptions): Loader {
  const origins = new Set(urls.flatMap((url) => (isRemote(url) && resolveUrl(url) ? [new URL(url).origin] : [])));
  const fetched = new Map<string, Promise<Resource | undefined>>();

  function nameOf(url: string): string {
    const path = pathOf(url);
    if (path === undefined) return url.replace(/^([^/]*\/\/)[^/?#]*@/, "$1");
    return relative(cwd, path).split(sep).join("/") || ".";
  }

  function permit(url: string, from?: string): void {
    const refuse = (problem: string, hint: string): never => {
      const subject = from === undefined ? nameOf(url) : `${nameOf(from)} leads to ${nameOf(url)}, which`;
      throw new UsageError(`${subject} ${problem}.`, hint);
    };
    if (pathOf(url) !== undefined) {
      if (from === undefined || pathOf(from) !== undefined) return;
      refuse(
        "is a local file: a remote document can never read one, even with --allow-remote",
        "If you trust the document, download it and name the copy.",
      );
    }
    if (!isRemote(url) || !resolveUrl(url)) {
      refuse("is neither a local file nor an HTTP URL, so not even --allow-remote reads it", "Use one of those.");
    }
    const { origin, username, password } = new URL(url);
    if (!allowRemote && !origins.has(origin)) {
      if (remoteRefusal) refuse(...remoteRefusal);
      refuse("is not fetched without --allow-remote", `Pass --allow-remote if you trust ${origin}.`);
    }
    if (username || password) refuse("has a user name or password in its URL", "Download it and name the copy.");
  }

  async function load(given: string, referrer?: string): Promise<Resource | undefined> {
    const url = withoutFragment(given);
    permit(url, referrer);
    const path = pathOf(url);
    if (path !== undefined) return (await exists(path)) ? { url, input: fileInput(path, nameOf(url)) } : undefined;
    if (!fetched.has(url)) fetched.set(url, fetchResource(url, nameOf(url), permit, LIMITS));
    return fetched.get(url);
  }

  return { load, nameOf };
}
