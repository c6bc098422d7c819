import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import type { RangeResult, RangeRunner, RangeTask } from "../../input/csv/fast/ranges.js";
import { perform, type FileResult, type FileTask, type Task } from "./tasks.js";

export interface PoolOptions {
  /** How many threads may read, this one included. Default: one a core, and at most four. */
  jobs?: number;
  /** The sizes below, for tests that need many ranges in a small file. */
  leastBytes?: number;
  rangeBytes?: number;
  bufferBytes?: number;
  workerBytes?: number;
  entry?: URL;
}

export type Reply = { result: unknown } | { error: Error };

const MEBIBYTE = 1 << 20;
/** Tasks that a worker holds at once, so that it has work while this thread is busy with a task of its own. */
const QUEUED = 3;
/** Little garbage is made, so a small young generation costs no time, and saves memory. */
const LIMITS: { maxYoungGenerationSizeMb: number } = { maxYoungGenerationSizeMb: 4 };

/** A worker thread, which answers its tasks in order. */
class Helper {
  readonly waiting: ((reply: Reply | undefined) => void)[] = [];
  /** A worker that cannot start, or that dies, only costs time: its tasks are done here. */
  broken = false;
  private readonly worker: Worker;

  constructor(entry: URL) {
    this.worker = new Worker(entry, { resourceLimits: LIMITS });
    this.worker.on("message", (reply: Reply) => this.waiting.shift()?.(reply));
    this.worker.on("error", () => undefined);
    this.worker.on("exit", () => {
      this.broken = true;
      for (const answer of this.waiting.splice(0)) answer(undefined);
    });
  }

  send(task: Task, answer: (reply: Reply | undefined) => void): void {
    this.waiting.push(answer);
    this.worker.postMessage(task);
  }

  close(): void {
    this.waiting.length = 0;
    void this.worker.terminate();
  }
}

/** Shares tasks between this thread and workers, which start only once there has been enough to read. */
export class Pool implements RangeRunner {
  readonly leastBytes: number;
  readonly bufferBytes: number;
  private readonly jobs: number;
  private helpers: Helper[] = [];
  private bytesSeen = 0;
  /** How many tasks workers have done. */
  shared = 0;

  constructor(private readonly options: PoolOptions = {}) {
    this.jobs = options.jobs ?? Math.min(4, availableParallelism());
    this.leastBytes = options.leastBytes ?? 2 * MEBIBYTE;
    this.bufferBytes = options.bufferBytes ?? MEBIBYTE / 4;
  }

  rangeBytes(size: number): number {
    return this.options.rangeBytes ?? Math.min(8 * MEBIBYTE, Math.max(MEBIBYTE, Math.ceil(size / (16 * this.jobs))));
  }

  /** Tells of bytes that are about to be read, so that workers can start meanwhile. Says whether there are any. */
  expect(bytes: number): boolean {
    const { workerBytes = 16 * MEBIBYTE, entry = new URL(`worker${extname(import.meta.url)}`, import.meta.url) } =
      this.options;
    this.bytesSeen += bytes;
    if (this.helpers.length === 0 && this.bytesSeen >= workerBytes)
      this.helpers = Array.from({ length: this.jobs - 1 }, () => new Helper(entry));
    return this.helpers.length > 0;
  }

  ranges(tasks: RangeTask[], use: (result: RangeResult, task: RangeTask) => boolean): Promise<void> {
    return this.each(tasks, (result, at) => use(result as RangeResult, tasks[at]!));
  }

  files(tasks: FileTask[], use: (result: FileResult, at: number) => void): Promise<void> {
    return this.each(tasks, (result, at) => (use(result as FileResult, at), true));
  }

  close(): void {
    for (const helper of this.helpers.splice(0)) helper.close();
  }

  private async each(tasks: readonly Task[], use: (result: unknown, at: number) => boolean): Promise<void> {
    const replies = new Map<number, Reply | undefined>();
    let [next, used] = [0, 0];
    let wake = (): void => undefined;
    while (used < tasks.length) {
      for (const helper of this.helpers) {
        // Near the end a worker gets less ahead, so that all threads finish together.
        while (
          !helper.broken &&
          next < tasks.length &&
          helper.waiting.length < Math.min(QUEUED, (tasks.length - next) / this.jobs)
        ) {
          const at = next++;
          helper.send(tasks[at]!, (reply) => {
            replies.set(at, reply);
            if (reply) this.shared++;
            wake();
          });
        }
      }
      if (next < tasks.length) {
        const at = next++;
        replies.set(at, { result: await perform(tasks[at]!) });
        await new Promise(setImmediate);
      } else if (!replies.has(used)) await new Promise<void>((resolve) => (wake = resolve));
      for (; replies.has(used); used++) {
        const reply = replies.get(used) ?? { result: await perform(tasks[used]!) };
        replies.delete(used);
        if ("error" in reply) throw reply.error;
        if (!use(reply.result, used)) return;
      }
    }
  }
}
