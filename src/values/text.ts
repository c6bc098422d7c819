/** The length of a text in Unicode code points. */
export function codePoints(text: string): number {
  let length = text.length;
  if (!/[\udc00-\udfff]/.test(text)) return length;
  for (let at = 0; at < text.length; at++) if ((text.charCodeAt(at) & 0xfc00) === 0xdc00) length--;
  return length;
}
