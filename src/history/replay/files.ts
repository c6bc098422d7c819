import type { Contract } from "../../contract/document.js";
import { same } from "../../contract/text.js";
import type { Progress } from "../../dataset/files.js";
import { keyIn, readDigest, type Reading } from "../../dataset/guards/read.js";
import { declaredNulls, scanFile } from "../../dataset/scan-file.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import { blobInput } from "../../git/blob-input.js";
import type { TreeEntry } from "../../git/tree.js";
import type { FileStats, TableHead } from "../../input/format.js";
import { Digester, type Digest } from "../../rules/guards/digest.js";
import type { RowChecker } from "../../rules/row-checker.js";
import type { RowVisitor } from "../../stats/visitor.js";

/** One version of one file. The same object stands for it until a commit changes it. */
export interface ReplayedFile {
  /** From the project's root. */
  name: string;
  blob: string;
  entry: TreeEntry;
  /** What its last scan found, and the recorded dialect that the scan tried first. */
  scanned?: { dialect: string | undefined; outcome: FileStats | FileError };
}

export function rowsIn({ scanned }: ReplayedFile): number {
  return !scanned || scanned.outcome instanceof FileError ? 0 : scanned.outcome.rows;
}

interface Pass {
  reading: Reading;
  /** The dataset's first file, unless this is it. */
  first: FileStats | undefined;
  checker?: RowChecker;
  /** Asks for a digest too, with the primary key of this contract. */
  digestFor?: Contract;
}

/** How many cells the digests in memory may have sampled in all, and how many a digest's other parts count as. */
const [MOST_CELLS, OVERHEAD_CELLS] = [1_000_000, 2000];

function weightOf({ sample, stats }: Digest): number {
  return sample.length * stats.width + OVERHEAD_CELLS;
}

function both(a: RowVisitor | undefined, b: RowVisitor | undefined): RowVisitor | undefined {
  if (!a || !b) return a ?? b;
  const visit: RowVisitor = (cells, line, row, cellAt) => {
    a(cells, line, row, cellAt);
    b(cells, line, row, cellAt);
  };
  visit.columns = a.columns && b.columns && [...new Set([...a.columns, ...b.columns])];
  return visit;
}

/** Reads files from Git. It keeps the digests that were used last, and reads a file again for any other. */
export class FileReader {
  /** The least recently used comes first. */
  private readonly digests = new Map<ReplayedFile, Digest>();
  private cells = 0;

  constructor(private readonly progress: Progress | undefined) {}

  /** One pass gives the stats, feeds the rules and makes the digest. */
  async scan(file: ReplayedFile, { reading, first, checker, digestFor }: Pass): Promise<FileStats | FileError> {
    let digester: Digester | undefined;
    const visitor = (name: string, head: TableHead): RowVisitor | undefined => {
      if (digestFor)
        digester = new Digester(
          head.width,
          keyIn(head, digestFor, digestFor),
          declaredNulls(reading, head, first),
          head.source.format !== undefined,
        );
      return both(checker?.visitor(name, head), digester?.visit);
    };
    try {
      const input = await blobInput(file.entry, file.name);
      const stats = await scanFile(reading, input, { first, checker: { visitor }, progress: this.progress });
      if (digester) this.keep(file, { ...digester.finish(), stats });
      return stats;
    } catch (error) {
      return onlyFileError(error);
    }
  }

  /** `contract` is that of a version which has the file. Throws a `FileError` when the file cannot be read. */
  async digestOf(file: ReplayedFile, reading: Reading, contract: Contract): Promise<Digest> {
    let digest = this.digests.get(file);
    if (!digest || !same(digest.key, keyIn(digest.stats, contract, contract))) {
      const request = { reading: { ...reading, previous: contract }, today: contract };
      digest = await readDigest(await blobInput(file.entry, file.name), request);
    }
    this.keep(file, digest);
    return digest;
  }

  forget(file: ReplayedFile): void {
    const digest = this.digests.get(file);
    if (digest) this.cells -= weightOf(digest);
    this.digests.delete(file);
  }

  private keep(file: ReplayedFile, digest: Digest): void {
    this.forget(file);
    this.digests.set(file, digest);
    this.cells += weightOf(digest);
    for (const oldest of this.digests.keys()) {
      if (this.cells <= MOST_CELLS) break;
      this.forget(oldest);
    }
  }
}
