import { posix } from "node:path";
import type { ForeignKey, Mistake } from "../contract/declarations.js";
import { same } from "../contract/text.js";
import { toleranceTerms } from "../contract/tolerances.js";
import { plural, quoted } from "../findings/words.js";
import { readOptionProblems } from "../input/csv/options.js";
import { allDeclarationProblems } from "../rules/declared.js";
import { foreignKeySchema, referenceSchema } from "../rules/foreign-keys.js";
import { didYouMean, isRecord, type OptionPath } from "./mistakes.js";
import { foldName, nameProblem } from "./names.js";
import { defaultsSchema, exportsSchema, overrideSchema, setSchema } from "./schema.js";
import { validOptions } from "./structure.js";
import { toleranceMistakes } from "../rules/tolerance-options.js";

/** The objects in the list `owner[key]`, each with its path. `structureMistakes` reports anything else there. */
function objectsIn(owner: unknown, key: string, at: OptionPath): [Record<string, unknown>, OptionPath][] {
  const list = isRecord(owner) && Array.isArray(owner[key]) ? (owner[key] as unknown[]) : [];
  return list.flatMap((item, index) => (isRecord(item) ? [[item, [...at, key, index]]] : []));
}

function nameMistakes(datasets: Record<string, unknown>): Mistake[] {
  const names = Object.keys(datasets);
  // In an object literal, `__proto__: {…}` sets the prototype and makes no key.
  const prototype: unknown = Object.getPrototypeOf(datasets);
  if (isRecord(prototype) && Object.hasOwn(prototype, "path")) names.push("__proto__");

  const seen = new Map<string, string>();
  return names.flatMap((name): Mistake[] => {
    const earlier = seen.get(foldName(name));
    seen.set(foldName(name), earlier ?? name);
    const clash = earlier && `expected a name that differs from ${quoted(earlier)} in more than letter case`;
    const message = nameProblem(name) ?? clash;
    return message ? [{ path: ["datasets", name], message }] : [];
  });
}

async function overrideMistakes(owner: unknown, at: OptionPath): Promise<Mistake[]> {
  const mistakes: Mistake[] = [];
  for (const [override, path] of objectsIn(owner, "overrides", at)) {
    const { column, columnIndex, set } = override;
    const valid = validOptions(overrideSchema, override);
    for (const mistake of valid.set ? toleranceMistakes({ ...valid, set: valid.set }) : [])
      mistakes.push({ ...mistake, path: [...path, ...mistake.path] });
    if ((column === undefined) === (columnIndex === undefined)) {
      mistakes.push({ path, message: "expected exactly one of column (the header text) and columnIndex (from 0)" });
    }
    for (const { field, message } of await allDeclarationProblems(validOptions(setSchema, set))) {
      mistakes.push({ path: [...path, "set", field], message });
    }
  }
  return mistakes;
}

function foreignKeyMistakes(dataset: unknown, at: OptionPath, names: string[]): Mistake[] {
  const mistakes: Mistake[] = [];
  const earlier: Partial<ForeignKey>[] = [];
  for (const [key, path] of objectsIn(dataset, "foreignKeys", at)) {
    const valid = validOptions(foreignKeySchema, key);
    const { columns, references } = valid;
    const twin = earlier.find((each) => same([each.columns, each.references], [columns, references]));
    if (twin && columns && references && !same(toleranceTerms(twin), toleranceTerms(valid)))
      mistakes.push({ path, message: "an earlier entry is the same key, with another level or tolerate" });
    earlier.push(valid);
    const target = validOptions(referenceSchema, key.references);
    if (target.dataset !== undefined && !names.includes(target.dataset)) {
      const advice = didYouMean(target.dataset, names) ?? "";
      const message = `expected a dataset of this config, not ${quoted(target.dataset)}${advice}`;
      mistakes.push({ path: [...path, "references", "dataset"], message });
    }
    if (columns && target.columns && columns.length !== target.columns.length) {
      const message = `expected ${plural(columns.length, "column")}, as in the key, not ${target.columns.length}`;
      mistakes.push({ path: [...path, "references", "columns"], message });
    }
  }
  return mistakes;
}

/** Checks the merged options. Each mistake points to the dataset or to `defaults`, whichever set the option. */
function readingMistakes(dataset: unknown, at: OptionPath, defaults: unknown): Mistake[] {
  const own = validOptions(defaultsSchema, dataset);
  const shared = validOptions(defaultsSchema, defaults);
  return readOptionProblems({ ...shared, ...own }).map(({ option, message }): Mistake => {
    const inherited = option in shared && !(option in own);
    return { path: [...(inherited ? ["defaults"] : at), option], message };
  });
}

/** `taken` holds the paths of the exports before these. */
function exportMistakes(dataset: unknown, at: OptionPath, schemaDir: unknown, taken: Set<string>): Mistake[] {
  const plain = (path: string): string => foldName(posix.normalize(path.replaceAll("\\", "/"))).replace(/\/$/, "");
  const contracts = plain(typeof schemaDir === "string" ? schemaDir : "schemas");
  const exports = validOptions(exportsSchema, isRecord(dataset) ? dataset.exports : {});
  return Object.entries(exports).flatMap(([format, given]): Mistake[] => {
    const path = plain(given);
    let message: string | undefined;
    if (/^(\/|[a-z]:|\.\.?$|\.\.\/)|(^|\/)\.git(\/|$)/i.test(path))
      message = "expected a relative path to a file inside the config's folder";
    else if (posix.dirname(path) === contracts && /\.schema\.(yaml|json)$/.test(path))
      message = "expected a path that is not a contract's";
    else if (taken.has(path)) message = "expected a path that no other export has";
    taken.add(path);
    return message ? [{ path: [...at, "exports", format], message }] : [];
  });
}

/** Options that are well formed but cannot work. It takes any value, so that it can run beside `structureMistakes`. */
export async function meaningMistakes(config: unknown): Promise<Mistake[]> {
  if (!isRecord(config)) return [];
  const datasets = isRecord(config.datasets) ? config.datasets : {};
  const mistakes = [...nameMistakes(datasets), ...(await overrideMistakes(config.defaults, ["defaults"]))];
  const exported = new Set<string>();
  for (const [name, dataset] of Object.entries(datasets)) {
    const at = ["datasets", name];
    mistakes.push(
      ...readingMistakes(dataset, at, config.defaults),
      ...(await overrideMistakes(dataset, at)),
      ...exportMistakes(dataset, at, config.schemaDir, exported),
      ...foreignKeyMistakes(dataset, at, Object.keys(datasets)),
    );
  }
  return mistakes;
}
