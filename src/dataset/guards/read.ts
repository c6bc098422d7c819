// Reads one version of a file into its digest.
import type { Declarations, Override } from "../../contract/declarations.js";
import { byPosition, hasHeader, labelOf, layoutOf, locate, nullsOf, type Contract } from "../../contract/document.js";
import { targetOf } from "../../contract/infer/overrides.js";
import { matchColumns } from "../../contract/match.js";
import { SOURCE_TERMS, termValues } from "../../contract/source.js";
import { FileError } from "../../findings/errors.js";
import type { FileStats, TableHead } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import { Digester, type Digest } from "../../rules/guards/digest.js";
import type { Layout } from "../../stats/headers.js";
import { nullPolicy } from "../../stats/nulls.js";
import { sizeOf, type Progress } from "../files.js";
import { emptyFile } from "../no-data.js";
import { declaredNulls, scanFile } from "../scan-file.js";
import type { Pool } from "../threads/pool.js";

/** How to read one version of a dataset. It is plain data. */
export interface Reading {
  declarations: Declarations;
  /** The contract that this version had, if any. */
  previous: Contract | undefined;
  examples: number;
}

/** For each column of today's contract, its index in a file of any version, or -1. `own` is that version's contract. */
export function placesIn(file: Layout, own: Contract | undefined, today: Contract): number[] {
  if (own === today) return locate(today, file);
  const known = new Map(own ? locate(own, file).map((place, at) => [place, own.columns[at]!]) : []);
  const columns = Array.from({ length: file.width }, (_, at) => {
    const header = file.header?.[at];
    return known.get(at) ?? { name: header ?? null, header, type: "string" as const, provisional: true };
  });
  const headers = file.header !== null && hasHeader(today);
  return matchColumns(columns, today.columns, { headers, byPosition: !headers || byPosition(today) });
}

/** The indexes in a file of the columns of today's primary key. Empty when the file lacks one of them. */
export function keyIn(file: Layout, own: Contract | undefined, today: Contract): number[] {
  const [places, labels] = [placesIn(file, own, today), today.columns.map(labelOf)];
  const key = (today.primary_key ?? []).map((label) => places[labels.indexOf(label)] ?? -1);
  if (!key.includes(-1)) return key;
  // A key may have been renamed past recognition. If the earlier key is another one, no rows match.
  return own && own !== today && own.primary_key?.length === key.length ? keyIn(file, own, own) : [];
}

/** Today's overrides, where each column with null tokens of its own, then or now, has those of both versions. */
function withEarlierTokens({ overrides = [], nullTokens = [] }: Declarations, own: Contract): Override[] {
  const headers: (string | null)[] = layoutOf(own).header ?? own.columns.map(() => null);
  const joined = (now: readonly string[], index: number): string[] => [
    ...new Set([...now, ...nullsOf(own, own.columns[index]).tokens]),
  ];
  const declared = new Set(overrides.filter(({ set }) => set.nullTokens).map((each) => targetOf(each, headers)));
  const dropped = own.columns.filter(({ index, null_tokens }) => null_tokens && !declared.has(index));
  return [
    ...overrides.map((each) =>
      each.set.nullTokens
        ? { ...each, set: { ...each.set, nullTokens: joined(each.set.nullTokens, targetOf(each, headers)) } }
        : each,
    ),
    ...dropped.map(({ index }): Override => {
      const [column, set] = [headers[index], { nullTokens: joined(nullTokens, index) }];
      return column && headers.indexOf(column) === index ? { column, set } : { columnIndex: index, set };
    }),
  ];
}

/**
 * How to read the version that had the contract `own`: with the reading options that it records, since today's may have
 * come with today's data. What was null then or is null now is null, so that a new null token is no rise in nulls.
 */
export function readingOf(today: Declarations, own: Contract | undefined, examples: number): Reading {
  if (!own) return { declarations: today, previous: undefined, examples };
  const options = SOURCE_TERMS.map(([option, term]) => {
    return [option, own.profile.configured?.includes(term) ? termValues(own.source, term)[0] : undefined];
  });
  const nullTokens = [...new Set([...(today.nullTokens ?? []), ...own.profile.null_tokens])];
  const declarations = { ...today, ...Object.fromEntries(options), mode: own.mode, nullTokens };
  const overrides = withEarlierTokens(today, own);
  if (overrides.length > 0) declarations.overrides = overrides;
  return { declarations, previous: own, examples };
}

/** The digest of a file that holds nothing at all. */
function emptyDigest(file: string, today: Contract): Digest {
  const stats: FileStats = { ...emptyFile(today), file, header: null, width: 0, columns: [] };
  return { ...new Digester(0, [], nullPolicy({}), false).finish(), stats };
}

export interface DigestRequest {
  reading: Reading;
  /** Today's contract, which has the primary key. */
  today: Contract;
  pool?: Pool;
  progress?: Progress;
}

/** Throws a `FileError` when the file cannot be read. */
export async function readDigest(input: Input, { reading, today, pool, progress }: DigestRequest): Promise<Digest> {
  progress?.expect(sizeOf([input]));
  pool?.expectAlone(input, sizeOf([input]));
  let digester: Digester | undefined;
  const visitor = (_name: string, head: TableHead): Digester["visit"] => {
    digester = new Digester(
      head.width,
      keyIn(head, reading.previous, today),
      declaredNulls(reading, head),
      head.source.format !== undefined,
    );
    // Parquet's other columns would be counted from its footer, which shows neither NaN nor a damaged page.
    if (head.source.format === "parquet") delete digester.visit.columns;
    return digester.visit;
  };
  try {
    const stats = await scanFile(reading, input, { checker: { visitor }, threads: pool, progress });
    return { ...digester!.finish(), stats };
  } catch (error) {
    if (error instanceof FileError && error.empty) return emptyDigest(input.name, today);
    throw error;
  }
}
