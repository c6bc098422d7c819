import { createTwoFilesPatch } from "diff";
import picocolors from "picocolors";
import type { Diff } from "../commands/diff.js";
import { escapeCiCommands, visible } from "./escape.js";

/** The contracts' own texts, as a unified diff. */
export function patchText(pairs: Diff["pairs"], color: boolean): string {
  const colors = picocolors.createColors(color);
  const lines = pairs.flatMap(({ from, to }) => {
    const names = [from ? `a/${from.file}` : "/dev/null", to ? `b/${to.file}` : "/dev/null"] as const;
    const patch = createTwoFilesPatch(...names, from?.text ?? "", to?.text ?? "", undefined, undefined, {
      context: 3,
      stripTrailingCr: true,
    });
    // The library starts with a line of equals signs, which Git's diffs do not have.
    const patchLines = patch.split("\n").slice(0, -1);
    return patchLines.filter((line) => !/^={10,}$/.test(line));
  });
  const tints: Record<string, (text: string) => string> = { "+": colors.green, "-": colors.red, "@": colors.cyan };
  return escapeCiCommands(lines.map((line) => `${(tints[line[0] ?? ""] ?? String)(visible(line))}\n`).join(""));
}
