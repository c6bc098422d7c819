// `suggest --write`: declares suggestions in the config, and generates the contracts that follow.
import { editConfig, type ManualEdit } from "../../config/edit/edit-config.js";
import { loadConfig } from "../../config/load.js";
import type { Project } from "../../config/project.js";
import type { Progress } from "../../dataset/files.js";
import { listed } from "../../findings/words.js";
import { generateProject, type GenerateReport } from "../generate.js";
import type { RunSettings } from "../settings.js";
import { runSteps } from "../steps.js";
import { editsFor } from "./edits.js";
import { applySuggestions, type Suggestion } from "./suggestion.js";

interface WriteOptions extends RunSettings {
  /** The datasets whose contracts to generate. Default: all. */
  datasets?: readonly string[];
  /** Errors name files relative to it. */
  cwd: string;
  progress?: Progress;
}

export interface Written {
  /** The suggestions that are now in the config. */
  declared: Suggestion[];
  notes: string[];
  /** With this, nothing was written or generated. */
  manual?: ManualEdit;
  generated?: GenerateReport;
}

/** Leaves out the guards that an uncommitted change would trip, since `check` would fail as soon as they were on. */
async function withoutTrippedGuards(
  project: Project,
  suggestions: readonly Suggestion[],
  options: WriteOptions,
): Promise<Pick<Written, "declared" | "notes">> {
  const guards = suggestions.filter(({ option }) => option === "guards");
  if (guards.length === 0) return { declared: [...suggestions], notes: [] };
  const proposed = { ...project, datasets: project.datasets.map((each) => applySuggestions(each, suggestions)) };
  const { guarded } = await runSteps(proposed, {
    ...options,
    datasets: guards.map(({ dataset }) => dataset),
    skipRules: true,
    guardAgainst: () => [{ kind: "head", commit: "HEAD" }],
  });
  const trips = guarded.flatMap(({ tripped }) => tripped.map(({ finding }) => finding));
  const isOn = (name: string): boolean => project.datasets.some((each) => each.name === name && each.guards);
  // Naming one guard switches the usual ones on too.
  const trippedBy = ({ dataset, value }: Suggestion): string[] =>
    trips
      .filter((trip) => trip.dataset === dataset)
      .map(({ guard }) => guard!)
      .filter((guard) => (value !== true && guard in (value as object)) || (guard !== "appendOnly" && !isOn(dataset)));
  const left = guards.filter((each) => trippedBy(each).length > 0);
  const notes = [...new Set(left.map(({ dataset }) => dataset))].map((dataset) => {
    const names = new Set(left.filter((each) => each.dataset === dataset).flatMap(trippedBy));
    return `An uncommitted change to ${dataset} trips ${listed([...names])}, so that was not declared. Commit the change or undo it, then run this again.`;
  });
  return { declared: suggestions.filter((each) => !left.includes(each)), notes };
}

export async function writeSuggestions(
  project: Project,
  suggestions: readonly Suggestion[],
  options: WriteOptions,
): Promise<Written> {
  const { cwd, progress } = options;
  const { declared: chosen, notes } = await withoutTrippedGuards(project, suggestions, options);
  const edits = new Map(chosen.map((each) => [each, editsFor(each)]));
  const { refused, manual } = await editConfig(project.configPath, [...edits.values()].flat(), cwd);
  if (manual) return { declared: [], notes, manual };
  const declared = chosen.filter((each) => !edits.get(each)!.some((edit) => refused.includes(edit)));
  for (const { dataset, option, column } of chosen.filter((each) => !declared.includes(each)))
    notes.push(`The config already sets ${option} for ${column ? `${column} in ` : ""}${dataset}, so that stays.`);
  const edited = await loadConfig({ cwd, config: project.configPath });
  return { declared, notes, generated: await generateProject(edited, options, progress) };
}
