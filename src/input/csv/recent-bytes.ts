/** An unclosed quote must not make this hold a second copy of the longest allowed record. */
const MOST_BYTES = 4 * 1024 * 1024;

/** The last stretch of a stream, by offset from its start. */
export class RecentBytes {
  private readonly chunks: Buffer[] = [];
  private start = 0;
  private end = 0;

  /** Appends `chunk`, and forgets what lies before `needed`. */
  add(chunk: Buffer, needed: number): void {
    const keepFrom = Math.max(needed, this.end - MOST_BYTES);
    while (this.chunks.length > 0 && this.start + this.chunks[0]!.length <= keepFrom) {
      this.start += this.chunks.shift()!.length;
    }
    this.chunks.push(chunk);
    this.end += chunk.length;
  }

  holds(offset: number): boolean {
    return offset >= this.start;
  }

  /** As much of this range as is still held. */
  between(from: number, to: number): Buffer {
    const parts: Buffer[] = [];
    let at = this.start;
    for (const chunk of this.chunks) {
      if (at < to && at + chunk.length > from) parts.push(chunk.subarray(Math.max(0, from - at), to - at));
      at += chunk.length;
    }
    return parts.length === 1 ? parts[0]! : Buffer.concat(parts);
  }
}
