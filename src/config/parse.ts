import { unloadableError } from "./mistakes.js";

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Whether the text goes wrong before its end, as opposed to merely stopping early. */
function goesWrong(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    return position === undefined ? !message.includes("end of JSON input") : Number(position) < start.length;
  }
}

/** JSON.parse gives no position for an unexpected token, so this looks for the shortest start that goes wrong. */
function faultOffset(text: string): number {
  let [low, high] = [0, text.trimEnd().length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (goesWrong(text.slice(0, middle + 1))) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function parseJson(text: string, shown: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/( in JSON)? at position .*|, (\.{3})?".*/s, "");
    throw unloadableError(shown, lineAt(text, faultOffset(text)), `not valid JSON: ${reason}`);
  }
}

export async function parseYaml(text: string, shown: string): Promise<unknown> {
  const { parse, YAMLParseError } = await import("yaml");
  try {
    return parse(text, { merge: true, prettyErrors: false, logLevel: "error" });
  } catch (error) {
    const line = error instanceof YAMLParseError ? lineAt(text, error.pos[0]) : undefined;
    throw unloadableError(shown, line, `not valid YAML: ${(error as Error).message}`);
  }
}
