import type { Protect } from "../contract/declarations.js";
import type { Impact } from "../findings/finding.js";
import type { Direction } from "../rules/direction.js";

export type ChangeKind =
  | Direction
  | "column_appended"
  | "column_inserted"
  | "optional_column_appended"
  | "optional_column_inserted"
  | "column_removed"
  | "moved"
  | "moved_by_position"
  | "dataset_added"
  | "dataset_removed"
  | "protection_lowered"
  | "protection_raised"
  | "question_answered";

interface KindImpact {
  readers: Impact;
  writers: Impact;
  /** The kind of the change that undoes this one. */
  opposite: ChangeKind;
}

// prettier-ignore
/** Whom each kind of change breaks: those who read the data, and those who write it. */
export const IMPACT_OF: Record<ChangeKind, KindImpact> = {
  wider:                    { readers: "breaking", writers: "safe",     opposite: "narrower" },
  narrower:                 { readers: "safe",     writers: "breaking", opposite: "wider" },
  incompatible:             { readers: "breaking", writers: "breaking", opposite: "incompatible" },
  column_appended:          { readers: "safe",     writers: "breaking", opposite: "column_removed" },
  column_inserted:          { readers: "risky",    writers: "breaking", opposite: "column_removed" },
  optional_column_appended: { readers: "safe",     writers: "safe",     opposite: "column_removed" },
  optional_column_inserted: { readers: "risky",    writers: "safe",     opposite: "column_removed" },
  column_removed:           { readers: "breaking", writers: "breaking", opposite: "column_appended" },
  moved:                    { readers: "risky",    writers: "risky",    opposite: "moved" },
  moved_by_position:        { readers: "breaking", writers: "breaking", opposite: "moved_by_position" },
  dataset_added:            { readers: "safe",     writers: "safe",     opposite: "dataset_removed" },
  dataset_removed:          { readers: "breaking", writers: "safe",     opposite: "dataset_added" },
  protection_lowered:       { readers: "risky",    writers: "risky",    opposite: "protection_raised" },
  protection_raised:        { readers: "safe",     writers: "safe",     opposite: "protection_lowered" },
  question_answered:        { readers: "safe",     writers: "safe",     opposite: "wider" },
  harmless:                 { readers: "safe",     writers: "safe",     opposite: "harmless" },
};

export type Party = "readers" | "writers";

export function partiesOf(protect: Protect = "readers"): Party[] {
  return protect === "both" ? ["readers", "writers"] : protect === "none" ? [] : [protect];
}

export function impactOf(kind: ChangeKind, parties: readonly Party[]): Impact {
  const impacts = parties.map((party) => IMPACT_OF[kind][party]);
  return impacts.includes("breaking") ? "breaking" : impacts.includes("risky") ? "risky" : "safe";
}
