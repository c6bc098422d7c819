import { FileError } from "../findings/errors.js";
import { digits } from "../findings/words.js";
import { bufferInput } from "../input/input.js";
import type { Resource } from "./model.js";
import { resolveUrl } from "./urls.js";

export interface Limits {
  /** The longest that a server may stay silent. */
  idleMs: number;
  /** The longest total wait for one response. The time spent on its rows does not count. */
  totalMs: number;
  /** Of one response, after any `Content-Encoding` is undone. */
  bytes: number;
  redirects: number;
}

export const LIMITS: Limits = { idleMs: 30_000, totalMs: 600_000, bytes: 4 * 1024 ** 3, redirects: 10 };

/** A response up to this size is kept. A longer one is dropped, and requested again for each reading. */
const KEPT_BYTES = 256 * 1024;
const REDIRECTS = [301, 302, 303, 307, 308];

/** The server answered, with a status other than success. */
export class StatusError extends FileError {
  constructor(
    file: string,
    readonly status: number,
  ) {
    const hint = "Check the URL and that it is public, or download the file and name the copy.";
    super({ code: "file_missing", file, message: `${file} cannot be fetched: the server answered ${status}.`, hint });
  }
}

/** Throws unless the document or redirect at `from` may lead to `url`. */
export type Permit = (url: string, from: string) => void;

/** One GET, with its redirects, under the limits. */
class Download {
  private readonly controller = new AbortController();
  private waitedMs = 0;

  constructor(
    private readonly file: string,
    private readonly permit: Permit,
    private readonly limits: Limits,
  ) {}

  async start(url: string): Promise<Response> {
    for (let hops = 0; hops <= this.limits.redirects; hops++) {
      const response = await this.wait(fetch(url, { redirect: "manual", signal: this.controller.signal }));
      const location = REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
      if (location === null) {
        if (!response.ok) throw new StatusError(this.file, response.status);
        return response;
      }
      await response.body?.cancel().catch(() => undefined);
      const next = resolveUrl(location, url);
      if (next === undefined) throw this.failure("it redirects to something that is not a URL");
      this.permit(next, url);
      url = next;
    }
    throw this.failure(`it redirects more than ${this.limits.redirects} times`);
  }

  async *body(response: Response): AsyncGenerator<Uint8Array> {
    if (!response.body) return;
    const reader: ReadableStreamDefaultReader<Uint8Array> = response.body.getReader();
    let size = Number(response.headers.get("content-length")) > this.limits.bytes ? Infinity : 0;
    while (size <= this.limits.bytes) {
      const { done, value } = await this.wait(reader.read());
      if (done) return;
      size += value.length;
      yield value;
    }
    throw this.failure(`it is larger than the limit of ${digits(this.limits.bytes)} bytes`);
  }

  end(): void {
    this.controller.abort();
  }

  private async wait<T>(step: Promise<T>): Promise<T> {
    const { idleMs, totalMs } = this.limits;
    const left = totalMs - this.waitedMs;
    const started = performance.now();
    const timer = setTimeout(() => this.end(), Math.max(0, Math.min(idleMs, left)));
    try {
      return await step;
    } catch (error) {
      if (!this.controller.signal.aborted) throw this.failure(causeOf(error));
      throw this.failure(
        left < idleMs
          ? `it timed out, after ${totalMs / 1000} seconds in all`
          : `it timed out, after ${idleMs / 1000} seconds of silence`,
      );
    } finally {
      clearTimeout(timer);
      this.waitedMs += performance.now() - started;
    }
  }

  private failure(reason: string): FileError {
    const { file } = this;
    const hint = "Check the URL and the connection, or download the file and name the copy.";
    return new FileError({ code: "file_missing", file, message: `${file} cannot be fetched: ${reason}.`, hint });
  }
}

function causeOf(error: unknown): string {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  if (!(cause instanceof Error)) return String(cause);
  return cause.message.trim() || ("code" in cause ? String(cause.code) : cause.name);
}

/** Leaves no connection open, so that a resource which nobody reads cannot keep the process alive. */
export async function fetchResource(
  url: string,
  name: string,
  permit: Permit,
  limits: Limits,
): Promise<Resource | undefined> {
  async function* open(): AsyncGenerator<Uint8Array> {
    const again = new Download(name, permit, limits);
    try {
      yield* again.body(await again.start(url));
    } finally {
      again.end();
    }
  }

  const download = new Download(name, permit, limits);
  try {
    const response = await download.start(url);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of download.body(response)) {
      chunks.push(chunk);
      if ((size += chunk.length) > KEPT_BYTES) break;
    }
    return {
      url: resolveUrl(response.url) ?? url,
      input: size > KEPT_BYTES ? { name, open } : bufferInput(Buffer.concat(chunks), name),
      contentType: response.headers.get("content-type") ?? undefined,
      contentLanguage: response.headers.get("content-language") ?? undefined,
      link: response.headers.get("link") ?? undefined,
    };
  } catch (error) {
    if (error instanceof StatusError && [404, 410].includes(error.status)) return undefined;
    throw error;
  } finally {
    download.end();
  }
}
