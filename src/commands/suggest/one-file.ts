import type { Declarations } from "../../contract/declarations.js";
import type { Progress } from "../../dataset/files.js";
import type { Input } from "../../input/input.js";
import { suggestForInput } from "./suggester.js";
import { applySuggestions } from "./suggestion.js";

/** Options of a dataset that one file supports. */
export type Suggestions = Partial<Omit<Declarations, "name" | "path">>;

/** What `profile --suggest` shows. `given` has the options from the command line. */
export async function optionsForFile(given: Declarations, input: Input, progress?: Progress): Promise<Suggestions> {
  const { nullTokens: listed = [], ...others } = given;
  // Guards need a history, and a dataset's name in a foreign key would only be a guess.
  const declarations = { ...others, ...(listed.length > 0 && { nullTokens: listed }), guards: false };
  const suggestions = await suggestForInput(declarations, input, progress);
  const wanted = suggestions.filter(({ option }) => option !== "foreignKeys");
  const { name: _name, path: _path, ...options } = applySuggestions({ name: given.name, path: given.path }, wanted);
  return options;
}
