import { parse, stringify } from "yaml";
import * as z from "zod";
import { labelOf, type Column, type Contract } from "../contract/document.js";
import { partnersOf } from "../contract/evidence.js";
import { omitUndefined, type Finding, type Json } from "../findings/finding.js";
import { PLAIN } from "../values/types.js";
import { chain, termChains, typeChain, valueChain, type Ends, type Step } from "./chains.js";
import { protectedParties } from "./diff.js";
import { impactOf } from "./impact.js";
import { typeOrFormatChange } from "./types.js";

const changeSchema = z.strictObject({
  id: z.string(),
  dataset: z.string(),
  code: z.string(),
  column: z.string().optional(),
  from: z.json() as z.ZodType<Json>,
  to: z.json() as z.ZodType<Json>,
  /** For a new type: its formats, so that one added later is not accepted with it. Version 1 lacks this. */
  formats: z.array(z.string()).optional(),
  /** For a trip: its guard, and how many rows it affects. Version 1 lacks these. */
  guard: z.string().optional(),
  count: z.int().optional(),
  /** For the reviewer; nothing is matched against it. */
  message: z.string().optional(),
});

const schema = z.strictObject({
  acceptance_version: z.literal([1, 2]),
  /** The name that its file was given, so that renaming or copying the file does not make it new again. */
  name: z.string(),
  reason: z.string().regex(/\S/),
  changes: z.array(changeSchema),
});

/** The record that some changes are intended. */
export type Acceptance = z.infer<typeof schema>;

/** Undefined unless the change gives a column a type that has formats. */
function newFormats({ code, dataset, column }: Finding, contracts: readonly Contract[]): string[] | undefined {
  if (code !== "type_changed") return undefined;
  const after = contracts.find((each) => each.dataset === dataset)?.columns.find((each) => labelOf(each) === column);
  return after && after.type !== "string" ? (after.formats ?? [PLAIN]) : undefined;
}

/** `contracts` are those that the changes lead to. The version is 1 unless the file needs a field of version 2. */
export function acceptanceText(
  name: string,
  reason: string,
  findings: readonly Finding[],
  contracts: readonly Contract[],
): string {
  const changes = findings.map((finding) => {
    const { id, dataset, code, guard, column, from = null, to = null, message } = finding;
    const [formats, count] = [newFormats(finding, contracts), guard === undefined ? undefined : finding.count];
    return omitUndefined({ id, dataset, code, guard, column, from, to, formats, count, message });
  });
  const version = changes.some(({ formats, guard }) => formats ?? guard) ? 2 : 1;
  const acceptance = { acceptance_version: version, name, reason, changes };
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

/**
 * The acceptance that covers a guard's trip: the one with its id. A push may bring an accepted change together with
 * later ones, which gives the trip another id. It is then covered if it affects no more rows than were accepted.
 */
export function acceptanceOfTrip(
  trip: Finding,
  acceptances: readonly Acceptance[],
  { severalCommits }: { severalCommits: boolean },
): Acceptance | undefined {
  const isAlike = ({ dataset, guard, column }: Acceptance["changes"][number]): boolean =>
    dataset === trip.dataset && guard === trip.guard && column === trip.column;
  const exact = acceptances.find(({ changes }) => changes.some(({ id }) => id === trip.id));
  if (exact || !severalCommits) return exact;
  const accepted = acceptances.flatMap(({ changes }) => changes.filter(isAlike));
  const rows = accepted.reduce((sum, { count = 0 }) => sum + count, 0);
  return trip.count! <= rows ? acceptances.find(({ changes }) => changes.some(isAlike)) : undefined;
}

function renameChain(steps: readonly Step[], from: Json, arrived: (name: Json) => boolean): Step[] | undefined {
  const renames = steps.filter(({ code }) => code === "column_renamed");
  return chain(renames, from, (name, step) => (name === step.from ? [step.to] : []), arrived);
}

/** A move is recorded by index, and the columns that were added or removed ahead of it may have shifted that. */
function moveChain(
  steps: readonly Step[],
  { from, partners }: Ends,
  before: Column,
  after: Column,
): Step[] | undefined {
  const added = partners.filter((partner, index) => partner < 0 && index < after.index).length;
  const reach = Math.max(before.index, after.index);
  const removed = from.columns.filter(({ index }) => index <= reach && !partners.includes(index)).length;
  const moves = steps.filter(({ code }) => code === "column_moved");
  return valueChain(
    moves,
    before.index,
    after.index,
    (a, b) => Number(b) - Number(a) <= added && Number(a) - Number(b) <= removed,
  );
}

/** A column may have been added in an accepted or a safe way, and then changed in accepted or safe ways. */
function additionChain(steps: readonly Step[], ends: Ends, after: Column): Step[] | undefined {
  const parties = protectedParties(ends.from, ends.to);
  for (const step of steps.filter(({ code }) => code === "column_added")) {
    const first = { ...after, type: step.to, provisional: undefined } as Column;
    const change = step.to === after.type ? undefined : typeOrFormatChange(first, after, "");
    const rest = !change || impactOf(change.kind, parties) === "safe" ? [] : typeChain(steps, ends, first, after);
    if (rest) return [step, ...rest];
  }
  // The safe way is to add it last, and for writers as an optional column.
  const needed: (Step | undefined)[] = [];
  if (!after.optional && parties.includes("writers"))
    needed.push(steps.find(({ code, to }) => code === "optional_changed" && to === false));
  if (ends.partners.some((partner, index) => partner >= 0 && index > after.index))
    needed.push(steps.find(({ code, to }) => code === "column_moved" && to === after.index));
  return needed.length > 0 && needed.every((step) => step !== undefined) ? needed : undefined;
}

function stepsFor(change: Finding, steps: readonly Step[], ends: Ends | undefined): Step[] | undefined {
  const { code, column = null, from = null, to = null } = change;
  const linked = (a: Json, b: Json): boolean => a === b || renameChain(steps, a, (name) => name === b) !== undefined;
  if (code === "column_renamed") return renameChain(steps, from, (name) => name === to);
  if (code === "column_removed") {
    // Two renames in a row can end in a name so unlike the first that it reads as a removal.
    const added = ends?.to.columns.filter(({ index }) => ends.partners[index]! < 0).map(labelOf) ?? [];
    const removal = steps.find((step) => step.code === code && linked(column, step.column ?? null));
    return removal ? [removal] : renameChain(steps, column, (name) => added.includes(name as string));
  }
  const after = ends?.to.columns.find((each) => labelOf(each) === column);
  const before = after && ends?.from.columns[ends.partners[after.index]!];
  // Giving a column its first name is safe, so no step records it.
  const unnamed = before?.name === null ? labelOf(before) : column;
  const own = steps.filter(({ column: name = null }) => name === unnamed || linked(name, column));
  const exact = valueChain(
    own.filter((step) => step.code === code && !(ends && step.formats)),
    from,
    to,
  );
  if (exact || !ends) return exact;
  if (code === "column_added") return additionChain(own, ends, after!);
  if (code === "column_moved") return moveChain(own, ends, before!, after!);
  if (code === "type_changed" || code === "format_changed") return typeChain(own, ends, before!, after!);
  return termChains(own, ends, change, after);
}

/**
 * Marks the changes from one version of a dataset to another that the acceptances cover: in one step, or in a chain of
 * them with safe changes between.
 */
export function applyAcceptances(
  findings: readonly Finding[],
  acceptances: readonly Acceptance[],
  before: Contract | undefined,
  after: Contract | undefined,
): Finding[] {
  const steps = acceptances.flatMap(({ reason, changes }) =>
    changes
      .filter(({ dataset }) => dataset === before?.dataset || dataset === after?.dataset)
      .map((change): Step => ({ ...change, reason })),
  );
  if (steps.length === 0) return [...findings];
  const ends = before && after && { from: before, to: after, partners: partnersOf(before, after) };
  return findings.map((finding) => {
    if (finding.id === undefined || finding.impact === "safe") return finding;
    const reasons = stepsFor(finding, steps, ends)?.map(({ reason }) => reason);
    return reasons ? { ...finding, level: "info", accepted: { reason: [...new Set(reasons)].join("; ") } } : finding;
  });
}
