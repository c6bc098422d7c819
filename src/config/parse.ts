import { unloadableError } from "./mistakes.js";

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Whether the start of a JSON text has a syntax error other than being incomplete. */
function hasSyntaxError(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    return position === undefined ? !message.includes("end of JSON input") : Number(position) < start.length;
  }
}

/** JSON.parse gives no position for an unexpected token, so this looks for the shortest start with an error. */
function errorOffset(text: string): number {
  let [low, high] = [0, text.trimEnd().length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (hasSyntaxError(text.slice(0, middle + 1))) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function parseJson(text: string, shownPath: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/( in JSON)? at position .*|, (\.{3})?".*/s, "");
    throw unloadableError(shownPath, lineAt(text, errorOffset(text)), `not valid JSON: ${reason}`);
  }
}

export async function parseYaml(text: string, shownPath: string): Promise<unknown> {
  const { parse, YAMLParseError } = await import("yaml");
  try {
    return parse(text, { merge: true, prettyErrors: false, logLevel: "error" });
  } catch (error) {
    const line = error instanceof YAMLParseError ? lineAt(text, error.pos[0]) : undefined;
    throw unloadableError(shownPath, line, `not valid YAML: ${(error as Error).message}`);
  }
}
