import type { Command } from "commander";
import { CODES, isCode } from "../findings/codes.js";
import { UsageError } from "../findings/errors.js";
import { nearest } from "../findings/nearest.js";
import { quoted } from "../findings/words.js";
import { gridLines } from "../report/grid.js";
import { jsonText } from "../report/escape.js";
import type { Context } from "./context.js";
import { formatFlag, withExamples } from "./flags.js";

export function addExplain(program: Command, context: Context): void {
  withExamples(program.command("explain"), "flat explain type_changed")
    .description("say what a finding's code means, and how to settle it")
    .argument("[code]", "default: list every code")
    .addOption(formatFlag(["text", "json"]))
    .action((code: string | undefined, { format }: { format: string }) => {
      if (code === undefined) {
        const codes = Object.entries(CODES).map(([name, entry]) => ({ code: name, ...entry }));
        const lines = gridLines(codes.map((each) => [each.code, each.meaning]));
        return context.print(format === "json" ? jsonText({ codes }) : `${lines.join("\n")}\n`);
      }
      if (!isCode(code)) {
        const near = nearest(code, Object.keys(CODES));
        const hint = near ? `Did you mean ${near}?` : "`flat explain` lists them all.";
        throw new UsageError(`There is no code ${quoted(code)}.`, hint);
      }
      const { kind, meaning, remedy } = CODES[code];
      const text = `${code} (${kind})\n\n${meaning}\n\nTo settle it: ${remedy}\n`;
      context.print(format === "json" ? jsonText({ code, ...CODES[code] }) : text);
    });
}
