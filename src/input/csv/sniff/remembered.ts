// Detecting a dialect costs more than reading a small file, and one command may open the same file several times.
import type { OtherRows } from "../../format.js";
import { DIALECT_TERMS, type Dialect } from "../dialect.js";
import type { Priors } from "./quoting.js";
import type { Sample, SampledRecords } from "./sample.js";
import { sampleAgain, sniff, type Sniffed } from "./sniff.js";

/** A shorter sample is sniffed in less time than it takes to load the hash function. A large file is not remembered. */
const LEAST_LENGTH = 16 * 1024;
const MOST_REMEMBERED = 10_000;

interface Verdict {
  sniffed: Sniffed;
  /** Kept only for a sample that is the whole file. */
  otherRows?: OtherRows;
}

interface Detected {
  sniffed: Sniffed;
  /** The rows that are not data. Unless they are known, it asks `find`. */
  otherRows(find: (sampled: SampledRecords) => OtherRows): OtherRows;
}

/** By a hash of everything that `sniff` looks at. The sampled records are too large to keep. */
const verdicts = new Map<string, Verdict>();

async function keyOf({ text, complete }: Sample, file: string, { options, ...priors }: Priors): Promise<string> {
  const { createHash } = await import("node:crypto");
  const declared = (Object.keys(DIALECT_TERMS) as (keyof Dialect)[]).map((option) => [option, options[option]]);
  const inputs = JSON.stringify([file, complete, Object.fromEntries(declared), options.mode, priors]);
  return createHash("sha256").update(inputs).update(text).digest("base64");
}

/** Like `sniff`, but quick for a sample that it has seen with the same options. */
export async function sniffOnce(head: Sample, file: string, given: Priors): Promise<Detected> {
  const key = head.text.length < LEAST_LENGTH || !head.complete ? undefined : await keyOf(head, file, given);
  let sampled: SampledRecords | undefined;
  let verdict = key === undefined ? undefined : verdicts.get(key);
  if (!verdict) {
    const { sampled: records, ...sniffed } = sniff(head, file, given);
    [sampled, verdict] = [records, { sniffed }];
    if (verdicts.size >= MOST_REMEMBERED) verdicts.clear();
    if (key !== undefined) verdicts.set(key, verdict);
  }
  const known = verdict;
  const otherRows: Detected["otherRows"] = (find) => {
    if (known.otherRows) return known.otherRows;
    const records = sampled ?? sampleAgain(head, given, known.sniffed.dialect.delimiter);
    const found = find(records);
    if (records.whole) known.otherRows = found;
    return found;
  };
  // A copy, because reading a file updates its `watch`.
  return { sniffed: structuredClone(known.sniffed), otherRows };
}
