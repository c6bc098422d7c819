// A part's keys go to the main thread in shared memory, which is used again once they are absorbed. Copies would wait
// for the garbage collector, which lets them grow to several times the size of the keys that are kept.

/** Only the pages that are written take memory, so the size is generous, and few buffers are outgrown. */
const LEAST_BYTES = 8 << 20;
/** A part that is read again never gives its buffer back, so this bounds what such parts hold. */
const MOST_LENT = 32;
/** The first number of a buffer is 1 while it is lent. Its bytes start after this many. */
const FLAG_BYTES = 8;

/** The first number of each of this thread's buffers. They are held weakly, so that none outlasts its use for long. */
let known: WeakRef<Int32Array>[] = [];

/** At least `size` bytes, which are not lent again until some thread calls `giveBack`. Undefined if too many are lent. */
export function borrow(size: number): Uint8Array | undefined {
  known = known.filter((each) => each.deref());
  const free = known.map((each) => each.deref()!).filter((each) => Atomics.load(each, 0) === 0);
  let flag = free.findLast(({ buffer }) => buffer.byteLength >= FLAG_BYTES + size);
  if (!flag) {
    if (known.length - free.length >= MOST_LENT) return undefined;
    flag = new Int32Array(new SharedArrayBuffer(FLAG_BYTES + Math.max(size, LEAST_BYTES)), 0, 1);
    known.push(new WeakRef(flag));
  }
  Atomics.store(flag, 0, 1);
  return new Uint8Array(flag.buffer, FLAG_BYTES);
}

/** Call it once, when no view of these bytes will be read again. It ignores bytes that were not borrowed. */
export function giveBack({ buffer }: Uint8Array): void {
  if (buffer instanceof SharedArrayBuffer) Atomics.store(new Int32Array(buffer, 0, 1), 0, 0);
}
