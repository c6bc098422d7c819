import { ByteLog, type Entry } from "../../rules/keys/byte-log.js";
import { hashText } from "../../values/hash.js";

/** A row that waits for its partner. Its identity must not hold `IDENTITY_END`. */
export interface Candidate {
  /** Rows pair up when this is equal. */
  identity: string;
  /** Whatever else must be known of the row later. */
  payload: string;
  /** Counts the earlier version's files first, then the later one's. */
  file: number;
  line: number;
}

export interface Outcomes {
  paired(before: Candidate, after: Candidate): void;
  alone(row: Candidate): void;
}

/** How much of a bucket may be loaded at once. */
export interface BucketLimit {
  rows: number;
  characters: number;
}

const IDENTITY_END = "\x1d";
const BUCKET_LIMIT: BucketLimit = { rows: 100_000, characters: 12_000_000 };
/** Past this, buckets continue in temporary files. */
const MEMORY_BUDGET = 64 << 20;
/** How many bits of the hash choose a bucket, at first and at each further split. */
const FIRST_BITS = 6;
const FURTHER_BITS = 3;

export function byPlace(a: Pick<Candidate, "file" | "line">, b: Pick<Candidate, "file" | "line">): number {
  return a.file - b.file || a.line - b.line;
}

function candidateOf({ text, file, line }: Entry): Candidate {
  const end = text.indexOf(IDENTITY_END);
  return { identity: text.slice(0, end), payload: text.slice(end + 1), file, line };
}

class Bucket {
  readonly log = new ByteLog(MEMORY_BUDGET);
  rows = 0;
  characters = 0;

  *where(wanted: (row: Candidate) => boolean): Generator<Candidate> {
    for (const entry of this.log) {
      const row = candidateOf(entry);
      if (wanted(row)) yield row;
    }
  }
}

/**
 * Pairs each row of one version with an equal row of another, in bounded memory. Rows go into buckets by a hash, so
 * equal rows share a bucket, and one bucket is loaded at a time. The hash only chooses the bucket: the text decides.
 */
export class Matcher {
  private readonly buckets = new Map<number, Bucket>();

  /** Files from `firstLater` on are the later version's. `usedBits` of the hash are the same for all rows. */
  constructor(
    private readonly firstLater: number,
    private readonly limit: BucketLimit = BUCKET_LIMIT,
    private readonly usedBits: number = 0,
  ) {}

  add({ identity, payload, file, line }: Candidate): void {
    const at = (hashText(identity) >>> this.usedBits) & ((1 << this.bits) - 1);
    let bucket = this.buckets.get(at);
    if (!bucket) this.buckets.set(at, (bucket = new Bucket()));
    const text = identity + IDENTITY_END + payload;
    bucket.log.append(text, file, line, 0);
    bucket.rows++;
    bucket.characters += text.length;
  }

  /** Gives every row to `outcomes` once, and empties the matcher. Copies of a row pair up in the order of the files. */
  match(outcomes: Outcomes): void {
    for (const [at, bucket] of this.buckets) {
      if (bucket.rows <= this.limit.rows && bucket.characters <= this.limit.characters) this.load(bucket, outcomes);
      else if (this.usedBits + this.bits < 32) this.split(bucket, outcomes);
      else this.stream(bucket, outcomes);
      bucket.log.close();
      this.buckets.delete(at);
    }
  }

  close(): void {
    for (const { log } of this.buckets.values()) log.close();
    this.buckets.clear();
  }

  private get bits(): number {
    return this.usedBits === 0 ? FIRST_BITS : FURTHER_BITS;
  }

  private load(bucket: Bucket, { paired, alone }: Outcomes): void {
    const rows = Array.from(bucket.log, candidateOf).sort(byPlace);
    const waiting = new Map<string, Candidate[]>();
    // Backwards, so that `pop` gives the first copy.
    for (const row of rows.filter(({ file }) => file < this.firstLater).reverse()) {
      const copies = waiting.get(row.identity);
      if (copies) copies.push(row);
      else waiting.set(row.identity, [row]);
    }
    for (const row of rows.filter(({ file }) => file >= this.firstLater)) {
      const partner = waiting.get(row.identity)?.pop();
      if (partner) paired(partner, row);
      else alone(row);
    }
    for (const copies of waiting.values()) for (const row of copies) alone(row);
  }

  private split(bucket: Bucket, outcomes: Outcomes): void {
    const finer = new Matcher(this.firstLater, this.limit, this.usedBits + this.bits);
    try {
      for (const entry of bucket.log) finer.add(candidateOf(entry));
      bucket.log.close();
      finer.match(outcomes);
    } finally {
      finer.close();
    }
  }

  /** For a large bucket whose rows all have one hash. They are copies of very few rows, so each gets its own pass. */
  private stream(bucket: Bucket, { paired, alone }: Outcomes): void {
    const identities = new Set<string>();
    for (const entry of bucket.log) identities.add(candidateOf(entry).identity);
    for (const identity of identities) {
      const earlier = bucket.where((row) => row.identity === identity && row.file < this.firstLater);
      for (const row of bucket.where((each) => each.identity === identity && each.file >= this.firstLater)) {
        const partner = earlier.next();
        if (partner.done) alone(row);
        else paired(partner.value, row);
      }
      for (const row of earlier) alone(row);
    }
  }
}
