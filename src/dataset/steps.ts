import { draftContract, type Draft } from "../contract/infer/draft.js";
import type { Finding } from "../findings/finding.js";
import { RowRules, sameRowRules } from "../rules/row-checker.js";
import { structureViolations, type Wording } from "../rules/structure.js";
import { surveyAll, type SurveyedFiles } from "./scan.js";

export interface Subject extends Wording, SurveyedFiles {
  /** The column lists that foreign keys refer to. */
  referenced?: readonly string[][];
  reset?: readonly string[];
  /** Whether `rules` must come back, even where the cache has their findings. */
  keysNeeded?: boolean;
}

/** What a dataset's files show. With no `draft`, the findings say why none could be made. */
export interface Examination {
  draft?: Draft;
  findings: Finding[];
  /** Holds the dataset's keys, until it is closed. */
  rules?: RowRules;
}

/**
 * Reads a dataset, drafts its contract and holds the data against what the config declares. Constraints and keys
 * need typed values, so the pass uses the types on disk; only when those turn out stale is there a second one.
 */
export async function examine(subject: Subject): Promise<Examination> {
  const { declarations, previous, examples, referenced = [], reset, cache } = subject;
  const known = subject.keysNeeded ? undefined : cache?.findings();
  // A hand-edited contract may hold a pattern that does not compile; the config's is used in the second pass.
  let rules =
    previous && !known ? await RowRules.of(previous, { examples, referenced }).catch(() => undefined) : undefined;
  let handedOver = false;
  try {
    const { files, problems } = await surveyAll(subject, rules);
    if (problems.length > 0) return { findings: problems };
    const draft = draftContract({ declarations, files, previous, examples, referenced: referenced.flat(), reset });
    if ("lost" in draft) return { findings: draft.lost };
    const structural = structureViolations(draft.contract, files, subject);
    if (known) return { draft, findings: [...structural, ...known] };
    if (!rules || !sameRowRules(previous!, draft.contract, files, referenced)) {
      rules?.close();
      rules = await RowRules.of(draft.contract, { examples, referenced });
      const again = rules.isEmpty ? [] : (await surveyAll(subject, rules)).problems;
      if (again.length > 0) return { findings: again };
    }
    const found = rules.findings();
    if (!rules.isEmpty) cache?.keepFindings(found);
    handedOver = true;
    return { draft, rules, findings: [...structural, ...found] };
  } finally {
    if (!handedOver) rules?.close();
  }
}
