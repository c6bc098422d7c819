import { relative } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import type { RunSettings } from "../commands/settings.js";
import type { Project } from "../config/project.js";
import { UsageError } from "../findings/errors.js";
import { plural, shellWord } from "../findings/words.js";
import type { Trial } from "../history/trial/trial.js";
import { jsonText, visible } from "../report/escape.js";
import { paragraphs } from "../report/grid.js";
import { redacted } from "../report/redact.js";
import type { Context } from "./context.js";
import { cacheFlag, formatFlag, jobsFlag, withExamples } from "./flags.js";
import { printReport, redactFlag } from "./output.js";
import { progressBar } from "./progress.js";

const LATEST_VERSIONS = 300;

interface SuggestFlags extends RunSettings {
  write?: boolean;
  all?: boolean;
  versions: number;
  redact?: boolean;
  format: string;
}

function versionsFlag(): Option {
  return new Option("--versions <n>", 'how many of the latest versions to try them on, or "all"')
    .default(LATEST_VERSIONS)
    .argParser((text) => {
      if (!/^([1-9]\d{0,8}|all)$/.test(text)) throw new InvalidArgumentError('Expected a number from 1, or "all".');
      return text === "all" ? Infinity : Number(text);
    });
}

async function trialOf(context: Context, project: Project, names: string[], flags: SuggestFlags): Promise<Trial> {
  const [{ suggestDeclarations }, { trySuggestions }, { selectDatasets }, { storedContract }] = await Promise.all([
    import("../commands/suggest/suggester.js"),
    import("../history/trial/trial.js"),
    import("../project/load.js"),
    import("../project/store.js"),
  ]);
  const found = await suggestDeclarations(project.root, project.datasets, {
    only: selectDatasets(project, names).map(({ name }) => name),
    contractOf: (name) => storedContract(project, name)?.contract,
    jobs: flags.jobs,
    progress: context.progress,
  });
  // Once declared, its values would be in the contract and in the report of each change to it.
  const shown = found.filter(({ option }) => option !== "enum" || !(flags.redact || project.redact));
  const progress = progressBar(context.stderr, { size: 1, name: "versions tried" });
  const trial = await trySuggestions(project, shown, { latest: flags.versions, progress }).finally(progress.clear);
  if (shown.length < found.length) trial.notes.push("No enum is suggested with redact, since it lists cell values.");
  return trial;
}

async function suggest(context: Context, names: string[], flags: SuggestFlags): Promise<void> {
  if (flags.all && !flags.write)
    throw new UsageError("--all goes with --write.", "`flat suggest` alone lists every suggestion.");
  const project = await context.project();
  const { suggestions, notes } = await trialOf(context, project, names, flags);
  const { nextStep, suggestionBlocks, suggestionJson } = await import("../report/suggestions.js");
  const json = { suggestions: suggestions.map(suggestionJson), notes };
  const blocks = suggestionBlocks(project.datasets, suggestions, context.color);
  const command = ["flat suggest", ...names.map(shellWord)].join(" ");
  if (!flags.write) {
    const ending = [...notes, nextStep(suggestions, command)].map(visible);
    return context.print(flags.format === "json" ? jsonText(json) : paragraphs([...blocks, ending]));
  }

  const { writeSuggestions } = await import("../commands/suggest/write.js");
  const chosen = suggestions.filter(({ sure }) => sure || flags.all);
  const options = { ...flags, datasets: names, cwd: context.cwd, progress: context.progress };
  const { declared, manual, generated, notes: moreNotes } = await writeSuggestions(project, chosen, options);
  notes.push(...moreNotes);
  const config = relative(context.cwd, project.configPath);
  if (flags.format === "json") {
    const generate = generated && (flags.redact || project.redact ? redacted(generated) : generated);
    const marked = suggestions.map((each) => ({ ...suggestionJson(each), written: declared.includes(each) }));
    context.print(jsonText({ ...json, suggestions: marked, manual, generate }));
  } else if (manual) context.print(paragraphs([...blocks, notes.map(visible), manual.lines]));
  if (!generated) {
    const hint = "Add the lines above by hand, then run `flat generate`.";
    throw new UsageError(`${config} was left as it is, because ${manual!.why}.`, hint);
  }
  if (!generated.ok) context.fail();
  if (flags.format === "json") return;

  const offered = suggestions.length - chosen.length;
  const summary = [
    ...notes,
    declared.length > 0
      ? `Added ${plural(declared.length, "declaration")} to ${config}.`
      : `Nothing to add to ${config}.`,
    ...(offered > 0 ? [`\`${command} --write --all\` adds the ${offered} marked ? too.`] : []),
  ];
  context.print(`${paragraphs([...blocks, summary.map(visible)])}\n`);
  const afterword = [
    ...generated.written.map((file) => `Wrote ${file}`),
    ...generated.deleted.map((file) => `Deleted ${file}`),
  ];
  await printReport(context, generated, flags, { command: "generate", project, afterword });
}

export function addSuggest(program: Command, context: Context): void {
  withExamples(program.command("suggest"), "flat suggest", "flat suggest orders --write")
    .description("propose keys and other rules, and try each on the data's history")
    .argument("[datasets...]", "default: all")
    .option("--write", "add the sure ones to the config, and run generate")
    .option("--all", "with --write: add the others too")
    .addOption(versionsFlag())
    .addOption(jobsFlag())
    .addOption(cacheFlag())
    .addOption(formatFlag(["text", "json"]))
    .addOption(redactFlag())
    .action((names: string[], flags: SuggestFlags) => suggest(context, names, flags));
}
