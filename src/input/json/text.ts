// An input as UTF-8, which can be read more than once.
import { decompressed, Openings } from "../bytes.js";
import { peek } from "../chunks.js";
import type { DetectedSource } from "../csv/dialect.js";
import { canonicalEncoding } from "../csv/options.js";
import { decoded } from "../encoding/decode.js";
import type { EncodingVerdict } from "../encoding/verdict.js";
import type { ReadRequest } from "../format.js";
import { canReopen, type Input } from "../input.js";
import { seekable, type Seekable } from "../seekable.js";

export const TOP_BYTES: number = 1024 * 1024;

/** Thrown to a reader of the top that wants more. */
class EndOfTop extends Error {}

export class JsonText {
  /** The first `TOP_BYTES`, which stay in memory. */
  top: Buffer = Buffer.alloc(0);
  /** Whether the top is all there is. */
  isSmall = false;
  private readonly verdict: EncodingVerdict = { encoding: "ascii", encodingGuessed: false };
  private readonly openings: Openings;
  /** The pass that read the top, until a reader takes it over. */
  private started: AsyncIterable<Buffer> | undefined;
  private copy: Seekable | undefined;
  private storedBytes = 0;

  constructor(
    private readonly input: Input,
    private readonly request: ReadRequest,
  ) {
    this.openings = new Openings(input);
  }

  get isPipe(): boolean {
    return !canReopen(this.input);
  }

  /** It is final once the text has been read to its end. */
  get encodingTerms(): Partial<DetectedSource> {
    const { encoding, encodingGuessed, looksLikeUtf8, replaced } = this.verdict;
    return {
      encoding,
      encoding_guessed: encodingGuessed,
      ...(looksLikeUtf8 && { looks_like_utf8: true }),
      ...(replaced && { replaced_bytes: replaced }),
    };
  }

  async readTop(): Promise<void> {
    const onBytes = (count: number): void => {
      this.storedBytes += count;
      this.request.onBytes?.(count);
    };
    const { head, complete, chunks } = await peek(this.decode(onBytes), TOP_BYTES);
    [this.top, this.isSmall, this.started] = [head.subarray(0, TOP_BYTES), complete, chunks];
  }

  /** What `read` makes of the top alone, or undefined if it needs more. */
  async fromTop<Result>(read: (chunks: AsyncIterable<Buffer>) => Promise<Result>): Promise<Result | undefined> {
    try {
      return await read(this.topChunks());
    } catch (error) {
      if (error instanceof EndOfTop) return undefined;
      throw error;
    }
  }

  /** The whole text. A pipe is copied first, unless this pass is certainly the last. */
  async *chunks(isLast: boolean = false): AsyncGenerator<Buffer> {
    if (this.isSmall) return yield this.top;
    const { started } = this;
    this.started = undefined;
    if (started && this.isPipe && !isLast) this.copy = await this.copyOf(started);
    if (this.copy) for await (const bytes of this.copy.input.open()) yield Buffer.from(bytes);
    else yield* started ?? this.decode();
  }

  async close(): Promise<void> {
    this.copy?.release();
    await this.openings.close();
  }

  private async *topChunks(): AsyncGenerator<Buffer> {
    yield this.top;
    if (!this.isSmall) throw new EndOfTop();
  }

  private copyOf(chunks: AsyncIterable<Buffer>): Promise<Seekable> {
    const packedBytes = (): number => this.input.packedBytes ?? this.storedBytes;
    return seekable({
      name: this.input.name,
      open: () => chunks,
      get packedBytes(): number {
        return packedBytes();
      },
    });
  }

  private decode(onBytes?: (count: number) => void): AsyncIterable<Buffer> {
    const { input, openings, verdict } = this;
    const { options, recorded } = this.request;
    const file = input.name;
    const request = {
      file,
      strict: options.mode === "strict",
      invalidBytes: options.invalidBytes ?? "error",
      reopen: canReopen(input) ? (): AsyncIterable<Buffer> => decompressed(openings.open(), file) : undefined,
      configured: options.encoding === undefined ? undefined : canonicalEncoding(options.encoding),
      recorded: recorded?.encoding?.flatMap((label) => (label === "ascii" ? [] : (canonicalEncoding(label) ?? []))),
    };
    return decoded(decompressed(openings.open(onBytes), file), request, verdict);
  }
}
