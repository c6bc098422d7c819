// One buffer for turning short-lived texts into bytes, since making a new one for each is slow.
let scratch: Buffer = Buffer.allocUnsafeSlow(1024);

/** Writes a text as UTF-8 at the start of `encoded()`, where it stays until the next call. Returns its length. */
export function encodeText(text: string): number {
  if (scratch.length < 3 * text.length) scratch = Buffer.allocUnsafeSlow(3 * text.length);
  let length = 0;
  while (length < text.length && text.charCodeAt(length) < 0x80) scratch[length] = text.charCodeAt(length++);
  return length < text.length ? scratch.write(text) : length;
}

export function encoded(): Uint8Array {
  return scratch;
}
