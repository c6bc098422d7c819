import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { hasOwnFiles } from "../../findings/version.js";
import type { FilePart, Threads } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import {
  outcomesOf,
  perform,
  type FileOutcome,
  type FileResult,
  type FilesTask,
  type Reply,
  type Task,
} from "./tasks.js";

const MEBIBYTE = 1 << 20;
/** With less to read, a worker saves too little time to be worth its start and its memory. */
const WORKER_BYTES = 32 * MEBIBYTE;
/** Opening a file and finding its table take about as long as reading this much. */
const FILE_BYTES = 16 * 1024;
/** Whole files are handed out in runs of about this much work. */
const RUN_BYTES = MEBIBYTE;
/** A smaller file is not worth cutting into parts. */
const LEAST_CUT_BYTES = 2 * MEBIBYTE;
/** With no workers, a smaller file is not worth a task. */
const LEAST_TASK_BYTES = 64 * 1024;
/** Up to this size, one thread takes a whole file of a glob. */
const WHOLE_FILE_BYTES = 16 * MEBIBYTE;
/** Tasks that a worker holds at once, so that it has work while this thread is busy with a task of its own. */
const QUEUED = 3;
/** Ranges make little garbage, so a small young generation costs them no time, and saves memory. Whole files make more. */
const YOUNG_MEBIBYTES = { ranges: 3, files: 12 };

/** By its name, since a wrong answer only costs time. */
function isCompressed(path: string): boolean {
  return /\.(gz|zst|zip)$/.test(path);
}

/** A worker thread, which answers its tasks in order. */
class WorkerQueue {
  readonly waiting: ((reply: Reply | undefined) => void)[] = [];
  /** A worker that cannot start, or that dies, only costs time: the main thread does its tasks. */
  broken = false;

  constructor(private readonly worker: Worker) {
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

  async close(): Promise<void> {
    this.waiting.length = 0;
    await this.worker.terminate();
  }
}

/** Decides what is read on which thread. Workers start only once there has been enough to read. */
export class Pool implements Threads {
  private queues: WorkerQueue[] = [];
  private bytesSeen = 0;
  private canStartWorkers: boolean | undefined;

  /** `jobs` is how many threads may read, this one included. */
  constructor(private readonly jobs: number = Math.min(4, availableParallelism())) {}

  /** Announces bytes and files that are about to be read, so that workers can start meanwhile. */
  expect(bytes: number, files: number = 0): void {
    this.bytesSeen += bytes + files * FILE_BYTES;
    if (this.queues.length > 0 || this.bytesSeen < WORKER_BYTES) return;
    // A user's bundle has no file for a worker to run, and may lie beside a worker.js of their own.
    this.canStartWorkers ??= hasOwnFiles();
    const workers = this.canStartWorkers ? this.jobs - 1 : 0;
    const young = YOUNG_MEBIBYTES[files > 0 ? "files" : "ranges"];
    this.queues = Array.from({ length: workers }, () => new WorkerQueue(this.startWorker(young)));
  }

  /** Like `expect`, for a file that is read alone. Workers could not help with one that cannot be cut. */
  expectAlone({ path }: Input, bytes: number): void {
    if (path !== undefined && !isCompressed(path)) this.expect(bytes);
  }

  /**
   * Whether a file is better given to one thread than cut into parts. A compressed one cannot be cut. Rules are much faster on
   * parts, and a thread holds all the keys of a whole file in memory.
   */
  takesWhole({ path, memberBytes = Infinity }: Input, bytes: number, hasRules: boolean): boolean {
    // Rules take rows as bytes only in a task, so that is worth it on one thread too.
    if (path === undefined || (this.queues.length === 0 && !(hasRules && bytes >= LEAST_TASK_BYTES))) return false;
    // A worker would take longer to list the archive again than to read its small members.
    if (memberBytes < MEBIBYTE / 16) return false;
    return hasRules ? bytes < LEAST_CUT_BYTES : bytes <= WHOLE_FILE_BYTES || isCompressed(path);
  }

  partSizes(fileBytes: number): ReturnType<Threads["partSizes"]> {
    const partBytes = Math.min(8 * MEBIBYTE, Math.max(MEBIBYTE, Math.ceil(fileBytes / (16 * this.jobs))));
    return fileBytes < LEAST_CUT_BYTES ? undefined : { partBytes, bufferBytes: MEBIBYTE / 4 };
  }

  scanParts<Part extends FilePart, Result>(
    parts: Part[],
    use: (result: Result, part: Part) => boolean | Promise<boolean>,
  ): Promise<void> {
    return this.each(parts, (result, at) => use(result as Result, parts[at]!));
  }

  scanHere(part: FilePart): Promise<unknown> {
    return perform(part);
  }

  /** Gives `use` the outcome of each file, in order. */
  scanWholeFiles(
    { files, ...shared }: FilesTask,
    sizes: readonly number[],
    use: (outcome: FileOutcome, at: number) => void | Promise<void>,
  ): Promise<void> {
    const tasks: FilesTask[] = [];
    let [bytes, used] = [Infinity, 0];
    for (const [at, file] of files.entries()) {
      if (bytes >= this.runBytes()) {
        tasks.push({ ...shared, files: [] });
        bytes = 0;
      }
      tasks.at(-1)!.files.push(file);
      bytes += sizes[at]! + FILE_BYTES;
    }
    return this.each(tasks, async (results) => {
      for (const outcome of outcomesOf(results as FileResult[])) await use(outcome, used++);
      return true;
    });
  }

  /** Resolves once the workers have given back their memory. */
  async close(): Promise<void> {
    await Promise.all(this.queues.splice(0).map((queue) => queue.close()));
  }

  protected runBytes(): number {
    return RUN_BYTES;
  }

  /** @internal The published types do not name Node's. */
  protected startWorker(maxYoungGenerationSizeMb: number): Worker {
    return new Worker(new URL(`worker${extname(import.meta.url)}`, import.meta.url), {
      resourceLimits: { maxYoungGenerationSizeMb },
    });
  }

  /** Gives the results in the order of the tasks, until `use` returns false. */
  private async each(
    tasks: readonly Task[],
    use: (result: unknown, at: number) => boolean | Promise<boolean>,
  ): Promise<void> {
    const replies = new Map<number, Reply | undefined>();
    let [next, used] = [0, 0];
    let wake = (): void => undefined;
    while (used < tasks.length) {
      for (const queue of this.queues) {
        // Near the end a worker is given fewer tasks at once, so that all threads finish together.
        const share = (): number => Math.min(QUEUED, (tasks.length - next) / this.jobs);
        while (!queue.broken && next < tasks.length && queue.waiting.length < share()) {
          const at = next++;
          queue.send(tasks[at]!, (reply) => {
            replies.set(at, reply);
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
        if (!(await use(reply.result, used))) return;
      }
    }
  }
}
