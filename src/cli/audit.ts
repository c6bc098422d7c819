import { extname } from "node:path";
import type { Command } from "commander";
import { UsageError } from "../findings/errors.js";
import type { Audit } from "../history/types.js";
import { jsonText } from "../report/escape.js";
import type { Context } from "./context.js";
import { cacheFlag, fromDataFlag, withExamples } from "./flags.js";

const RENDERERS: Record<string, (audit: Audit) => Promise<string>> = {
  ".html": async (audit) => (await import("../report/audit/page.js")).auditHtml(audit),
  ".md": async (audit) => (await import("../report/history-markdown.js")).auditMarkdown(audit),
  ".json": (audit) => Promise.resolve(jsonText(audit)),
};

export function addAudit(program: Command, context: Context): void {
  withExamples(program.command("audit"), "flat audit --out audit.html")
    .description("write the history of every dataset as one self-contained page")
    .requiredOption("--out <file>", "ends in .html, .md or .json")
    .addOption(fromDataFlag())
    .addOption(cacheFlag().hideHelp())
    .action(async ({ out, fromData }: { out: string; fromData?: boolean }) => {
      const render = RENDERERS[extname(out).toLowerCase()];
      if (!render || /(\.schema|\bpackage|\bflat\.config)\.json$/.test(out)) {
        throw new UsageError(
          `--out ${out} is not a name for an audit.`,
          "Give a file of its own that ends in .html, .md or .json.",
        );
      }
      const [{ auditOf }, { writeAtomically }] = await Promise.all([
        import("../history/audit.js"),
        import("../input/write.js"),
      ]);
      const audit = await auditOf(await context.project(), { fromData, progress: context.progress });
      writeAtomically(context.cwd, out, await render(audit));
      for (const line of [...audit.notes, `Wrote ${out}`]) context.log(line);
    });
}
