import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { startGit } from "./process.js";

/** A blob, its size when it is too large, or undefined when the repository lacks it or it is damaged. */
type Answer = Buffer | number | undefined;

/** Reads any number of blobs through one `git cat-file --batch`. */
export class BlobReader {
  private child: ChildProcessWithoutNullStreams | undefined;
  private readonly waiting: { id: string; mostBytes: number; resolve: (answer: Answer) => void }[] = [];
  private prefetched = new Map<string, Promise<Answer>>();
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** The size of the blob whose bytes are arriving; undefined between blobs. */
  private size: number | undefined;

  /** `options` go before the command, as `--git-dir` does. */
  constructor(
    private readonly root: string,
    private readonly options: readonly string[] = [],
  ) {}

  /** The bytes of a blob, by its id; undefined when the repository lacks it or it is damaged. */
  read(id: string): Promise<Buffer | undefined> {
    return (this.prefetched.get(id) ?? this.request(id)) as Promise<Buffer | undefined>;
  }

  /** Like `read`, but gives only the size of a blob that has more than `mostBytes`. */
  readIfSmall(id: string, mostBytes: number): Promise<Answer> {
    return this.request(id, mostBytes);
  }

  /** Requests blobs that will soon be read, to save a round trip for each. Drops those of the previous call. */
  readAhead(ids: readonly string[]): void {
    this.prefetched = new Map([...new Set(ids)].map((id) => [id, this.request(id)]));
  }

  close(): void {
    this.waiting.length = 0;
    this.child?.stdin.end();
  }

  private request(id: string, mostBytes: number = Infinity): Promise<Answer> {
    const { stdin } = (this.child ??= this.start());
    stdin.cork();
    stdin.write(`${id}\n`);
    process.nextTick(() => stdin.uncork());
    return new Promise((resolve) => this.waiting.push({ id, mostBytes, resolve }));
  }

  private start(): ChildProcessWithoutNullStreams {
    const child = startGit(this.root, [...this.options, "cat-file", "--batch"]);
    child.stderr.resume();
    child.stdout.on("data", (chunk: Buffer) => this.child === child && this.receive(chunk));
    // "close" follows either error, and handles it.
    child.on("error", () => undefined);
    // Git exits on a damaged object.
    child.on("close", () => this.child === child && this.giveUpOnFirst(undefined));
    return child;
  }

  /** Ends the process with this answer to its current request. Another process serves the rest. */
  private giveUpOnFirst(answer: Answer): void {
    this.child?.kill();
    [this.child, this.chunks, this.buffered, this.size] = [undefined, [], 0, undefined];
    const [first, ...rest] = this.waiting.splice(0);
    first?.resolve(answer);
    for (const { id, mostBytes, resolve } of rest) void this.request(id, mostBytes).then(resolve);
  }

  private receive(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.size !== undefined && this.buffered <= this.size) return;
    let bytes = Buffer.concat(this.chunks);
    for (;;) {
      if (this.size === undefined) {
        const end = bytes.indexOf(10);
        if (end < 0) break;
        const size = /^\w+ \w+ (\d+)$/.exec(bytes.toString("latin1", 0, end))?.[1];
        bytes = bytes.subarray(end + 1);
        if (size === undefined) this.waiting.shift()?.resolve(undefined);
        else if (Number(size) > (this.waiting[0]?.mostBytes ?? Infinity)) return this.giveUpOnFirst(Number(size));
        else this.size = Number(size);
      } else if (bytes.length > this.size) {
        this.waiting.shift()?.resolve(bytes.subarray(0, this.size));
        bytes = bytes.subarray(this.size + 1);
        this.size = undefined;
      } else break;
    }
    [this.chunks, this.buffered] = [[bytes], bytes.length];
  }
}
