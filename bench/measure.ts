import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const FLAT: string = fileURLToPath(new URL("../dist/cli/bin.js", import.meta.url));
export const PEAK: string = fileURLToPath(new URL("peak.cjs", import.meta.url));

export interface Measurement {
  seconds: number;
  /** The process's peak resident memory. */
  mebibytes: number;
  status: number | null;
  stdout: string;
}

/** Runs Node once, and measures the whole process. */
export function measure(args: string[], cwd: string, expected: number = 0): Measurement {
  const start = performance.now();
  const { status, stdout, stderr, output } = spawnSync(process.execPath, ["--require", PEAK, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== expected) throw new Error(`node ${args.join(" ")} exited ${status}:\n${stdout}${stderr}`);
  return { seconds, mebibytes: Number(output[3]) / 1024, status, stdout };
}

export function shown({ seconds, mebibytes }: Pick<Measurement, "seconds" | "mebibytes">): string {
  return `${seconds.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB`;
}

/** Runs the commands in turns, since times move with the hour. Gives each one's median time and highest peak. */
export function medians(commands: string[][], cwd: string, runs: number): Measurement[] {
  const rounds = Array.from({ length: runs }, () => commands.map((args) => measure(args, cwd)));
  return commands.map((_, at) => {
    const own = rounds.map((round) => round[at]!).sort((a, b) => a.seconds - b.seconds);
    return { ...own[runs >> 1]!, mebibytes: Math.max(...own.map(({ mebibytes }) => mebibytes)) };
  });
}
