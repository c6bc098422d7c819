import { visible } from "../../../findings/visible.js";
import { shellWord } from "../../../findings/words.js";

/** Quotes and backslashes are bytes too, so that a shell without `$'…'` still reads one harmless word. */
function byteEscapes(text: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return text.replace(/[^\w ,./()*-]/gu, (char) => Array.from(new TextEncoder().encode(char), octal).join(""));
}

/** One argument of a shell command, on one line and with no control character, so that it can stand in a comment. */
export function shellArgument(text: string): string {
  if (visible(text) !== text || /[\ufffe\uffff]/.test(text)) return `$'${byteEscapes(text)}'`;
  // SQL is full of single quotes, and reads better inside double ones. There, an interactive shell would expand `!`.
  if (text.includes("'") && !text.includes("!")) return `"${text.replace(/["$`\\]/g, "\\$&")}"`;
  return shellWord(text);
}
