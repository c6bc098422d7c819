import { parse, stringify } from "yaml";
import * as z from "zod";
import { same } from "../contract/text.js";
import { omitUndefined, type Finding, type Json } from "../findings/finding.js";

const changeSchema = z.strictObject({
  id: z.string(),
  dataset: z.string(),
  code: z.string(),
  column: z.string().optional(),
  from: z.json() as z.ZodType<Json>,
  to: z.json() as z.ZodType<Json>,
  /** For the reviewer; nothing is matched against it. */
  message: z.string().optional(),
});

const schema = z.strictObject({
  acceptance_version: z.literal(1),
  /** The name that its file was given, so that renaming or copying the file does not make it new again. */
  name: z.string(),
  reason: z.string().regex(/\S/),
  changes: z.array(changeSchema),
});

/** The record that some changes are intended. */
export type Acceptance = z.infer<typeof schema>;

export function acceptanceText(name: string, reason: string, findings: readonly Finding[]): string {
  const changes = findings.map(({ id, dataset, code, column, from = null, to = null, message }) =>
    omitUndefined({ id, dataset, code, column, from, to, message }),
  );
  const acceptance = { acceptance_version: 1, name, reason, changes };
  return stringify(acceptance, { compat: "yaml-1.1", lineWidth: 0, aliasDuplicateObjects: false });
}

/** Undefined when the text is not an acceptance that this version can read. */
export function parseAcceptance(text: string): Acceptance | undefined {
  try {
    return schema.safeParse(parse(text, { logLevel: "error" })).data;
  } catch {
    return undefined;
  }
}

type Step = z.infer<typeof changeSchema> & { reason: string };

/** The steps that lead from one value to another, each used once. */
function chain(steps: readonly Step[], from: Json, arrived: (value: Json) => boolean): Step[] | undefined {
  const paths: Step[][] = [[]];
  const used = new Set<Step>();
  for (const path of paths) {
    const here = path.length > 0 ? path.at(-1)!.to : from;
    for (const step of steps.filter((each) => !used.has(each) && same(each.from, here))) {
      if (arrived(step.to)) return [...path, step];
      used.add(step);
      paths.push([...path, step]);
    }
  }
  return undefined;
}

function stepsFor(change: Finding, all: readonly Step[], added: ReadonlySet<Json | undefined>): Step[] | undefined {
  const { code, column = null, from = null, to = null } = change;
  const steps = all.filter(({ dataset }) => dataset === change.dataset);
  const renames = steps.filter((step) => step.code === "column_renamed");
  const linked = (a: Json, b: Json): boolean => a === b || chain(renames, a, (name) => name === b) !== undefined;
  if (code === "column_renamed") return chain(renames, from, (name) => name === to);
  if (code === "column_removed") {
    // Two renames in a row can end in a name so unlike the first that it reads as a removal.
    const removal = steps.find((step) => step.code === code && linked(column, step.column ?? null));
    return removal ? [removal] : chain(renames, column, (name) => added.has(name));
  }
  const own = steps.filter((step) => step.code === code && linked(step.column ?? null, column));
  return chain(own, from, (value) => same(value, to));
}

/** Marks the changes that the acceptances cover, in one step or in a chain of them. */
export function applyAcceptances(findings: readonly Finding[], acceptances: readonly Acceptance[]): Finding[] {
  const steps = acceptances.flatMap(({ reason, changes }) => changes.map((change): Step => ({ ...change, reason })));
  const added = new Set(findings.filter(({ code }) => code === "column_added").map(({ column }) => column));
  return findings.map((finding) => {
    if (finding.id === undefined || finding.impact === "safe") return finding;
    const reasons = stepsFor(finding, steps, added)?.map(({ reason }) => reason);
    return reasons ? { ...finding, level: "info", accepted: { reason: [...new Set(reasons)].join("; ") } } : finding;
  });
}
