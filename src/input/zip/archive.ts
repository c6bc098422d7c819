// Lists a zip archive and unpacks its members. A member's name is only ever text: nothing is written under it.
import { isUtf8 } from "node:buffer";
import { pipeline, Readable } from "node:stream";
import { createInflateRaw, inflateRawSync } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { FileError } from "../../findings/errors.js";
import { digits } from "../../findings/words.js";
import { expandsTooFar, tooFarExpanded } from "../compression.js";
import type { Input, RandomAccess } from "../input.js";
import { malformed } from "../malformed.js";
import { bytesBetween, seekable, type SeekableInput } from "../seekable.js";
import { crc32 } from "./crc32.js";

const MOST_MEMBERS = 100_000;
const CHUNK_BYTES = 64 * 1024;
const ENTRY_MARK = Buffer.from("PK\x01\x02");
const [STORED, DEFLATED] = [0, 8];
const METHOD_NAMES: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz" };

export interface Member {
  /** Its path in the archive, with `/`. It can hold anything, such as `..` or a line break. */
  name: string;
  /** Its size when unpacked. */
  size: number;
  /**
   * Its unpacked bytes, from the top at each call. Throws a `FileError`. The checksum is known only at the end, so
   * read to the end before trusting them. The last chunk is given only once it matches.
   */
  open: () => AsyncGenerator<Buffer>;
  /** It as an input that messages call `name`. It has no `randomAccess`, which `seekable` adds. */
  input: (name: string) => Input;
}

export interface Archive {
  /** In the archive's order, without its folders. Two may have the same name. */
  members: Member[];
  /** Frees the copy of an archive that came from a pipe or was compressed. Call it in a `finally`. */
  close: () => void;
}

/** How yauzl reads the archive's directory. It holds nothing open. */
class Reader extends yauzl.RandomAccessReader {
  constructor(private readonly bytes: RandomAccess) {
    super();
  }

  override read(
    into: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    try {
      const bytes = this.bytes.read(position, length);
      into.set(bytes, offset);
      queueMicrotask(() => done(null, bytes.length));
    } catch (error) {
      queueMicrotask(() => done(error as Error));
    }
  }
}

function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  // macOS and Info-ZIP write UTF-8 without the flag that says so.
  const flags = isUtf8(fileNameRaw) ? 0x800 : generalPurposeBitFlag;
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

class OpenArchive {
  private zip: ZipFile | undefined;

  constructor(
    private readonly input: SeekableInput,
    private readonly kind: string,
  ) {}

  async members(): Promise<Member[]> {
    const { name: file, randomAccess, packedBytes = randomAccess.size() } = this.input;
    const entries = await this.entries().catch((error: unknown) => {
      throw this.damaged(error);
    });
    const total = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    // No member is unpacked past the size that it states, so this holds for an archive that lies too.
    if (expandsTooFar(packedBytes, total)) throw tooFarExpanded(file);
    // An archive inside another one shares that one's limit.
    const share = packedBytes / Math.max(1, randomAccess.size());
    return entries.flatMap((entry): Member[] => {
      const [name, open] = [nameOf(entry), (): AsyncGenerator<Buffer> => this.checked(entry)];
      const input = (name: string): Input => ({ name, open, packedBytes: entry.compressedSize * share });
      return name.endsWith("/") ? [] : [{ name, size: entry.uncompressedSize, open, input }];
    });
  }

  private async entries(): Promise<Entry[]> {
    const { name, randomAccess } = this.input;
    // With `decodeStrings`, yauzl refuses a whole archive for one name that would be unsafe on disk.
    const options = { autoClose: false, decodeStrings: false, validateEntrySizes: false };
    this.zip = await yauzl.fromRandomAccessReaderPromise(new Reader(randomAccess), randomAccess.size(), options);
    if (this.zip.entryCount > MOST_MEMBERS) {
      const problem = `has more than ${digits(MOST_MEMBERS)} members, which is the limit`;
      throw malformed(name, problem, "Unpack it and use what it holds.");
    }
    const entries: Entry[] = [];
    for await (const entry of this.zip.eachEntry()) entries.push(entry);
    // A count that is too low would hide the last members.
    const next = randomAccess.read(Number(this.zip.readEntryCursor), ENTRY_MARK.length);
    if (ENTRY_MARK.equals(next)) throw this.damaged();
    return entries;
  }

  private damaged(cause?: unknown): FileError {
    if (cause instanceof FileError) return cause;
    return malformed(this.input.name, `is a damaged or truncated ${this.kind}`, "Download or save it again.");
  }

  private async unpacked(entry: Entry): Promise<AsyncIterable<Uint8Array> | Uint8Array[]> {
    const { name, randomAccess } = this.input;
    const method = entry.compressionMethod;
    if (entry.isEncrypted()) throw malformed(name, `is an encrypted ${this.kind}`, "Save it again without a password.");
    if (method !== STORED && method !== DEFLATED) {
      const problem = `is compressed with ${METHOD_NAMES[method] ?? `method ${method}`}, which cannot be read`;
      throw malformed(name, problem, "Save it again with Deflate, which is the usual method.");
    }
    const { fileDataStart } = await this.zip!.readLocalFileHeaderPromise(entry, { minimal: true });
    const stored = bytesBetween(randomAccess, fileDataStart, fileDataStart + entry.compressedSize);
    if (method === STORED) return stored;
    // Setting up a stream takes longer than inflating a small member.
    if (Math.max(entry.compressedSize, entry.uncompressedSize) <= CHUNK_BYTES) {
      const packed = randomAccess.read(fileDataStart, entry.compressedSize);
      return [inflateRawSync(packed, { maxOutputLength: CHUNK_BYTES })];
    }
    // zlib waits for this thread after each step, so a large member takes long steps.
    const chunkSize = entry.uncompressedSize > 16 * CHUNK_BYTES ? 4 * CHUNK_BYTES : CHUNK_BYTES;
    // Errors surface through the iteration, so the callback has nothing to do.
    return pipeline(Readable.from(stored, { objectMode: false }), createInflateRaw({ chunkSize }), () => {});
  }

  private async *checked(entry: Entry): AsyncGenerator<Buffer> {
    let [length, sum] = [0, 0];
    let last: Buffer | undefined;
    try {
      for await (const bytes of await this.unpacked(entry)) {
        if ((length += bytes.length) > entry.uncompressedSize) throw this.damaged();
        sum = crc32(bytes, sum);
        for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
          if (last) yield last;
          last = Buffer.from(bytes.buffer, bytes.byteOffset + at, Math.min(CHUNK_BYTES, bytes.length - at));
        }
      }
    } catch (error) {
      throw this.damaged(error);
    }
    if (length !== entry.uncompressedSize || sum !== entry.crc32) throw this.damaged();
    if (last) yield last;
  }
}

/** Throws a `FileError`. `kind` is what messages call the file, as in "is a damaged or truncated workbook". */
export async function openArchive(given: Input, kind: string = "zip archive"): Promise<Archive> {
  const { input, release } = await seekable(given);
  try {
    return { members: await new OpenArchive(input, kind).members(), close: release };
  } catch (error) {
    release();
    throw error;
  }
}
