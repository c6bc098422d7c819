import type { Progress } from "../dataset/files.js";
import type { Output } from "./context.js";

const DELAY_MS = 500;
const FRAME_MS = 100;
const WIDTH = 24;

const BYTES = { size: 1e6, name: "MB read" };

/** A bar that appears only on a terminal, and only once a read has taken `DELAY_MS`. It counts in `unit`. */
export function progressBar(output: Output, unit: typeof BYTES = BYTES): Progress & { clear(): void } {
  let [total, done, drawn] = [0, 0, false];
  let next = performance.now() + DELAY_MS;
  const inUnits = (amount: number): string => (amount / unit.size).toFixed(0);
  return {
    expect: (bytes) => void (total += bytes),
    advance: (bytes): void => {
      done += bytes;
      if (!output.isTTY || performance.now() < next) return;
      [next, drawn] = [performance.now() + FRAME_MS, true];
      const bar = "█".repeat(Math.floor((done / Math.max(done, total)) * WIDTH)).padEnd(WIDTH, "░");
      output.write(
        `\r\x1b[K${done <= total ? `${bar} ${inUnits(done)} of ${inUnits(total)}` : inUnits(done)} ${unit.name}`,
      );
    },
    clear: (): void => {
      if (drawn) output.write("\r\x1b[K");
      drawn = false;
    },
  };
}
