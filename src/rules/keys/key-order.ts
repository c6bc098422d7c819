/** Tells whether keys keep rising in one of two orders: that of whole numbers (shorter first), or that of texts. */
export class KeyOrder {
  private last = new Uint8Array(64);
  /** -1 before the first key. */
  private length = -1;
  private risesAsNumber = true;
  private risesAsText = true;

  /** Once this is false, it stays so. */
  continuesWith(bytes: Uint8Array, start: number, end: number): boolean {
    const length = end - start;
    const shared = Math.min(length, this.length);
    let at = 0;
    while (at < shared && this.last[at] === bytes[start + at]) at++;
    const asText = at < shared ? bytes[start + at]! - this.last[at]! : length - this.length;
    this.risesAsText &&= asText > 0;
    this.risesAsNumber &&= (length - this.length || asText) > 0;
    if (length > this.last.length) [this.last, at] = [new Uint8Array(2 * length), 0];
    for (; at < length; at++) this.last[at] = bytes[start + at]!;
    this.length = length;
    return this.risesAsText || this.risesAsNumber;
  }
}
