import { isUtf8 } from "node:buffer";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, relative } from "node:path";
import { same } from "../../contract/text.js";
import { UsageError } from "../../findings/errors.js";
import { writeAtomically } from "../../input/write.js";
import { findConfig, PACKAGE_NAME, type ConfigFile } from "../find.js";
import { checkConfig, readConfig } from "../load.js";
import type { ConfigEdit } from "./edit.js";
import { linesToPaste } from "./paste.js";
import { Renderer } from "./render.js";
import { shareOptions } from "./share.js";
import { splicedText, TooDynamic, type Difference } from "./splice.js";
import { styleOf, type Syntax } from "./style.js";
import type { Value } from "./tree.js";
import { WantedConfig, type ConfigValue } from "./wanted.js";

/** What a person must do, when a config cannot be edited safely. */
export interface ManualEdit {
  /** Such as "datasets has a spread". */
  why: string;
  /** The lines to paste, under headings that say where. */
  lines: string[];
}

export interface EditedConfig {
  /** The config's text, without a byte order mark. */
  text: string;
  changed: boolean;
  /** The edits that were left out, since the config declares something else there. */
  refused: ConfigEdit[];
  /** With this, nothing has changed. */
  manual?: ManualEdit;
}

export function syntaxOf(path: string): Syntax {
  return /\.ya?ml$/.test(path) ? "yaml" : extname(path) === ".json" ? "json" : "script";
}

async function treeOf({ path, text }: ConfigFile): Promise<Value> {
  if (syntaxOf(path) === "yaml") return (await import("./yaml-tree.js")).yamlTree(text);
  const { jsonTree, scriptTree } = await import("./script-tree.js");
  return syntaxOf(path) === "json" ? jsonTree(text) : scriptTree(text);
}

/** The part of a file that is the config. */
function configIn(tree: Value, path: string): Value {
  if (basename(path) !== "package.json" || tree.kind !== "object") return tree;
  return tree.members.findLast(({ key }) => key === PACKAGE_NAME)!.value;
}

async function loadsAs(file: ConfigFile, wanted: ConfigValue, cwd: string): Promise<boolean> {
  try {
    return same(JSON.parse(JSON.stringify(await readConfig(file, cwd))), wanted);
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

async function edited(
  file: ConfigFile,
  edits: readonly ConfigEdit[],
  cwd: string,
  obstacle?: string,
): Promise<EditedConfig> {
  const shownPath = relative(cwd, file.path);
  const before = (await checkConfig(await readConfig(file, cwd), shownPath)) as ConfigValue;
  const wanted = new WantedConfig(before);
  const refused = edits.filter((edit) => !wanted.apply(edit));
  shareOptions(wanted);
  const { value: after, reasons } = wanted;
  if (same(after.defaults, {}) && !before.defaults) delete after.defaults;
  const unchanged = { text: file.text, changed: false, refused };
  if (same(before, after)) return unchanged;
  await checkConfig(after, `The edit of ${shownPath}`);

  const tree = await treeOf(file);
  const render = new Renderer(styleOf(file.text, tree, syntaxOf(file.path)));
  const difference: Difference = { path: [], before, after, reasons };
  try {
    if (obstacle) throw new TooDynamic(obstacle);
    const text = splicedText(file.text, configIn(tree, file.path), difference, render);
    if (await loadsAs({ ...file, text }, after, cwd)) return { text, changed: true, refused };
    throw new TooDynamic("the edited text would not mean what it should");
  } catch (error) {
    if (!(error instanceof TooDynamic)) throw error;
    // A terminal would be shown a tab as an escape.
    const spaced = new Renderer({ ...render.style, indent: render.style.indent.replaceAll("\t", "  ") });
    return { ...unchanged, manual: { why: error.message, lines: linesToPaste(difference, spaced) } };
  }
}

/** Makes edits in the text of a config, which need not be on disk yet. It writes nothing. */
export function editedText(file: ConfigFile, edits: readonly ConfigEdit[]): Promise<EditedConfig> {
  return edited(file, edits, dirname(file.path));
}

/**
 * Makes edits in a config file, keeping its comments, order and style. The new text is loaded, and written only if it
 * means what it should. Errors name files relative to `cwd`.
 */
export async function editConfig(
  path: string,
  edits: readonly ConfigEdit[],
  cwd: string = dirname(path),
): Promise<EditedConfig> {
  const file = await findConfig(cwd, path);
  // A link stays a link.
  const target = realpathSync(file.path);
  const [bytes, { mode }] = [readFileSync(target), statSync(target)];
  const obstacle = !isUtf8(bytes) ? "it is not UTF-8" : mode & 0o200 ? undefined : "it is read-only";
  const result = await edited(file, edits, cwd, obstacle);
  if (!result.changed) return result;
  if (!readFileSync(target).equals(bytes))
    throw new UsageError(`${relative(cwd, file.path)} changed while it was being edited.`, "Run the command again.");
  const mark = bytes.toString().startsWith("\uFEFF") ? "\uFEFF" : "";
  writeAtomically(dirname(target), basename(target), mark + result.text, mode & 0o777);
  return result;
}

/** What to print for a config that could not be edited. */
export function manualEditText(shownPath: string, { why, lines }: ManualEdit): string {
  return `${shownPath} was left as it is, because ${why}. Edit it by hand:\n\n${lines.join("\n")}\n`;
}
