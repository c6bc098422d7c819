import { Command, CommanderError } from "commander";
import { FileError, UsageError } from "../findings/errors.js";
import { VERSION } from "../findings/version.js";
import { escapeCiCommands, visible } from "../report/escape.js";
import { addAccept } from "./accept.js";
import { addAdd } from "./add.js";
import { addAudit } from "./audit.js";
import { addBlame } from "./blame.js";
import { addCheck } from "./check.js";
import type { Context, Terminal } from "./context.js";
import { addConvert } from "./convert.js";
import { addCsvw } from "./csvw.js";
import { addDiff } from "./diff.js";
import { addExplain } from "./explain.js";
import { addExport } from "./export.js";
import { withExamples, normalizeBooleanFlags } from "./flags.js";
import { addGenerate } from "./generate.js";
import { addImport } from "./import.js";
import { addInfer } from "./infer.js";
import { addInit } from "./init.js";
import { addLog } from "./log.js";
import { addProfile } from "./profile.js";
import { progressBar } from "./progress.js";
import { addShow } from "./show.js";
import { addSuggest } from "./suggest.js";
import { addValidate } from "./validate.js";

const COMMANDS = [
  addInit,
  addAdd,
  addSuggest,
  addGenerate,
  addCheck,
  addDiff,
  addAccept,
  addValidate,
  addConvert,
  addProfile,
  addInfer,
  addLog,
  addBlame,
  addShow,
  addAudit,
  addCsvw,
  addExport,
  addImport,
  addExplain,
];

/** Says why a command stopped, and gives its exit code. */
function explainFailure(error: unknown, context: Context): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof UsageError || error instanceof FileError) {
    const lines = error instanceof UsageError ? `flat: ${error.message}`.split("\n") : [`flat: ${error.message}`];
    for (const line of [...lines, ...(error.hint ? [error.hint] : [])]) context.log(line);
    return error instanceof FileError && error.code !== "contract_invalid" ? 1 : 2;
  }
  const stack = context.env.FLAT_DEBUG && error instanceof Error ? error.stack : undefined;
  for (const line of (stack ?? `flat: ${error instanceof Error ? error.message : String(error)}`).split("\n"))
    context.log(line);
  if (!stack) context.log("This was not expected. Run again with FLAT_DEBUG=1 to see where it happened.");
  return 2;
}

/** Runs a command line, and resolves to its exit code: 0 passed, 1 findings, 2 could not run. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  const { env, stdout, stderr, cwd } = terminal;
  const program = new Command("flat");
  const progress = progressBar(stderr);
  let exitCode = 0;
  const context: Context = {
    ...terminal,
    color: stdout.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb",
    progress,
    print: (text) => {
      progress.clear();
      stdout.write(text);
    },
    log: (line) => {
      progress.clear();
      stderr.write(escapeCiCommands(`${visible(line)}\n`));
    },
    project: async () =>
      (await import("../config/load.js")).loadConfig({ cwd, config: program.opts<{ config?: string }>().config }),
    fail: () => void (exitCode = 1),
  };
  withExamples(
    program,
    "flat init       put the data files here under contract",
    "flat check      fail if their shape has changed",
    "flat generate   accept the new shape",
  )
    .description("A lockfile for the shape of data files.\nExit codes: 0 passed, 1 findings, 2 could not run.")
    .version(VERSION)
    .option("--config <file>", "the config file (default: the nearest flat.config.*)")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: context.print,
      writeErr: (text) => stderr.write(text),
      outputError: (text) => text.trimEnd().split("\n").forEach(context.log),
    })
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  for (const add of COMMANDS) add(program, context);
  try {
    await program.parseAsync(normalizeBooleanFlags(args), { from: "user" });
    return exitCode;
  } catch (error) {
    return explainFailure(error, context);
  } finally {
    progress.clear();
  }
}
