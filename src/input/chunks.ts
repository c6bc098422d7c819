const CR = 13;
const LF = 10;

export interface Peeked {
  head: Buffer;
  /** Whether `head` is all there is. */
  complete: boolean;
  /** Every chunk, those of `head` included. */
  chunks: AsyncIterable<Buffer>;
}

/** Looks at the first `size` bytes or more without consuming them. */
export async function peek(stream: AsyncIterable<Buffer>, size: number): Promise<Peeked> {
  const iterator = stream[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  let complete = false;
  for (let length = 0; length < size && !complete;) {
    const next = await iterator.next();
    if (next.done) complete = true;
    else length += held[held.push(next.value) - 1]!.length;
  }
  return { head: Buffer.concat(held), complete, chunks: prepend(held, iterator) };
}

/** `first`, then whatever `rest` has left. */
export async function* prepend<Item>(first: Item[], rest: AsyncIterator<Item>): AsyncGenerator<Item> {
  try {
    yield* first.splice(0);
    for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
  } finally {
    await rest.return?.();
  }
}

/** Drops `count` physical lines, whatever quotes they hold, and shows them to `onSkipped`. */
export async function* skipLines(
  chunks: AsyncIterable<Buffer>,
  count: number,
  onSkipped?: (bytes: Buffer) => void,
): AsyncGenerator<Buffer> {
  let left = count;
  let afterCr = false;
  for await (const chunk of chunks) {
    let at = 0;
    for (; at < chunk.length && (left > 0 || afterCr); at++) {
      const byte = chunk[at];
      const endsCrlf = afterCr && byte === LF;
      afterCr = left > 0 && byte === CR;
      if (endsCrlf) continue;
      if (left === 0) break;
      if (byte === CR || byte === LF) left--;
    }
    onSkipped?.(chunk.subarray(0, at));
    if (at < chunk.length) yield chunk.subarray(at);
  }
}

/** Follows the physical line through a stream of chunks. */
export class LineCounter {
  line = 1;
  private afterCr = false;

  add(chunk: Buffer): void {
    for (let at = chunk.indexOf(CR); at >= 0; at = chunk.indexOf(CR, at + 1)) this.line++;
    for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) {
      if (at === 0 ? !this.afterCr : chunk[at - 1] !== CR) this.line++;
    }
    if (chunk.length > 0) this.afterCr = chunk.at(-1) === CR;
  }
}

/** How many line ends `text` holds. */
export function lineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}
