// Lets today's rules find a column in the versions that had it under another name.
import type { Declarations, Override } from "../../contract/declarations.js";
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { partnersOf } from "../../contract/evidence.js";
import { declaredRules } from "../../rules/declared.js";
import { normalHeader } from "../../stats/headers.js";
import type { Timeline, Version } from "../timeline.js";

interface Today {
  declarations: Declarations;
  /** The contract on disk. */
  contract: Contract | undefined;
  /** Its column lists that foreign keys refer to. */
  referenced: readonly string[][];
}

function headerOf(column: Column): string | undefined {
  return column.header ?? column.name ?? undefined;
}

/** The id of the column that last passed a test, with the name that it had then. */
function lastColumn(
  { versions }: Timeline,
  onDisk: Contract | undefined,
  test: (column: Column) => boolean,
): { id: number; name: string } | undefined {
  for (const { contract, columnIds } of versions.toReversed()) {
    const column = contract!.columns.find(test);
    if (column) return { id: columnIds[column.index]!, name: labelOf(column) };
  }
  // The rename may not be committed yet.
  const [last, column] = [versions.at(-1), onDisk?.columns.find(test)];
  const id = last && column && last.columnIds[partnersOf(last.contract!, onDisk!)[column.index]!];
  return id === undefined ? undefined : { id, name: labelOf(column!) };
}

/**
 * By the commit from which they hold, declarations that give each column of a rule today's name, whatever its header
 * was. Undefined when no such column was ever renamed. Only a whole timeline can tell, since renames come in chains.
 */
export function throughRenames(timeline: Timeline, today: Today): Map<string, Declarations> | undefined {
  const { declarations, contract, referenced } = today;
  const { overrides = [] } = declarations;
  const keyed = new Set([
    ...declaredRules(declarations).columnLists.flatMap(({ names }) => names),
    ...referenced.flat(),
  ]);
  const ofKeys = [...keyed].map((name) => lastColumn(timeline, contract, (column) => column.name === name));
  const ofOverrides = overrides.map(({ column: header }) =>
    header === undefined
      ? undefined
      : lastColumn(timeline, contract, (each) => headerOf(each) === normalHeader(header)),
  );
  const names = new Map([...ofOverrides, ...ofKeys].flatMap((found) => (found ? [[found.id, found.name]] : [])));

  const declarationsIn = ({ contract: then, columnIds }: Version): Declarations => {
    const columnOf = (id: number | undefined): Column | undefined => then!.columns[columnIds.indexOf(id!)];
    const moved = overrides.map((override, at): Override => {
      const column = columnOf(ofOverrides[at]?.id);
      const header = column && headerOf(column);
      return header === undefined || header === normalHeader(override.column!)
        ? override
        : { ...override, column: header };
    });
    const naming = [...names].flatMap(([id, name]): Override[] => {
      const column = columnOf(id);
      if (!column || labelOf(column) === name) return [];
      return [{ ...(headerOf(column) ? { column: headerOf(column) } : { columnIndex: column.index }), set: { name } }];
    });
    const isSame = naming.length === 0 && moved.every((override, at) => override === overrides[at]);
    return isSame ? declarations : { ...declarations, overrides: [...moved, ...naming] };
  };
  const byCommit = new Map(timeline.versions.map((version) => [version.at.commit, declarationsIn(version)]));
  return [...byCommit.values()].some((each) => each !== declarations) ? byCommit : undefined;
}
