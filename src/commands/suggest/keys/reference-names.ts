// Which table a column's name refers to. Values play no part here: small integers fit in every table.
import { posix } from "node:path";
import type { Column } from "../../../contract/document.js";
import { withoutExtension } from "../../../input/file-names.js";
import { formsOf, isSameNoun, wordsOf } from "../names.js";
import { nameKind } from "./key-names.js";
import { reasonFor } from "./primary-key.js";

export interface NamedTable {
  name: string;
  /** Its first path or glob. */
  path: string;
  columns: readonly Column[];
  primaryKey?: readonly string[];
}

/**
 * How well the names agree:
 * - `named`: the column names the table, as `tree_id` does `trees`.
 * - `sameKey`: it has the name of the column that the table leads with, as `playerID` has in `people`.
 * - `mostly`: it has two words or more of the table's name, as `damage_class_id` has of `move_damage_classes`.
 * - `partly`: it names a part of the table, or more than the table, as `status_id` does `ticket_statuses`.
 * - `weakly`: it could as well be a measure or a label, as `rating` beside `ratings`.
 */
export type Agreement = "named" | "sameKey" | "mostly" | "partly" | "weakly";

export interface Parent {
  table: NamedTable;
  /** The columns that may be meant, the likeliest first. */
  keys: Column[];
  agreement: Agreement;
}

// prettier-ignore
const ENDINGS = new Map(Object.entries({
  id: "id", uid: "id", uuid: "id", guid: "id", key: "id", pk: "id", fk: "id", ref: "id", sk: "id",
  code: "code", cd: "code", no: "number", nr: "number", num: "number", number: "number",
  identifier: "identifier", slug: "slug", sku: "sku", symbol: "symbol", ticker: "symbol",
}));
/** Words around a table's name that say nothing of its rows. */
const FILLER = /^(tbl|table|dim|fact|ref|lkp|lookup|list|master|data|dataset|raw|all|csv|v?\d+)$/;
/** Each table may have its own kind of these, so `payment_type_id` need not mean `types`. */
const GENERIC = /^(type|status|category|class|group|kind|level|code|method|mode|state|source|reason)$/;
const ROLE =
  /^(from|to|by|parent|child|source|target|origin|destination|home|away|old|new|previous|prev|next|first|second|last|primary|secondary|default|main|original|current|start|end|base|\d+)$/;
const OWN_ROW =
  /^(parent(station)?|previous|prev|next|predecessor|successor|(in)?replyto|duplicateof|(replaced|superseded)by)$/;
const OWN_PERSON = /^(manager|supervisor|boss|reportsto|mentor|mother|father|spouse|referredby)$/;
const PEOPLE = /^(employee|emp|staff|worker|person|user|member)$/;
const MOST_KEYS = 4;

interface ColumnName {
  /** The words for the thing identified. */
  noun: string[];
  /** The kind of identifier. Absent when the name has none. */
  ending?: string;
}

/** The ways to take a name apart: `tree_id`, `id_tree`, `treeid` and `tree_id_2` all have the noun `tree`. */
function parse(name: string): ColumnName {
  const words = wordsOf(name.replace(/[_ ]?\d$/, "")).filter((word, at) => at > 0 || word !== "fk");
  const last = words.at(-1) ?? "";
  if (ENDINGS.has(last))
    return { noun: words.slice(0, -1).map((word) => word.replace(/(?<=\D)\d$/, "")), ending: ENDINGS.get(last) };
  if (words[0] === "id") return { noun: words.slice(1), ending: "id" };
  const [, stem, ending] = /^(.{3,})(id|code|key)$/.exec(last) ?? [];
  return stem ? { noun: [...words.slice(0, -1), stem], ending: ENDINGS.get(ending!) } : { noun: words };
}

function withoutFiller(words: readonly string[], prefix: string | undefined): string[] {
  const telling = words.filter((word, at) => !FILLER.test(word) && (at > 0 || word !== prefix));
  return telling.length > 0 ? telling : [...words];
}

/** One way in which a column may name a table. */
interface Entry {
  table: NamedTable;
  /** The words of the table's name that come before those that the column has. */
  qualifiers: string[];
  /** Set when the words are those of this leading column, and not of the table. */
  key?: Column;
}

interface Match extends Parent {
  /** The lowest wins. It is compared item by item. */
  rank: number[];
}

function compareRanks({ rank: a }: Match, { rank: b }: Match): number {
  return a.map((value, at) => value - b[at]!).find((difference) => difference !== 0) ?? 0;
}

function folderOf({ path }: NamedTable): string {
  return posix.dirname(path);
}

function sharedFolders(a: NamedTable, b: NamedTable): number {
  const [x, y] = [a, b].map((table) => [...folderOf(table).split("/"), ""]);
  const differsAt = x!.findIndex((part, at) => part !== y![at]);
  return differsAt < 0 ? x!.length : differsAt;
}

/** The tables of a project, by the nouns that name them. */
export class TableNames {
  private readonly entries = new Map<string, Entry[]>();
  /** For each table, the words of its file's name and of its dataset's, with and without filler. */
  private readonly names = new Map<NamedTable, string[][]>();
  private readonly keys = new Map<NamedTable, Column[]>();
  private readonly paths: Set<string>;

  constructor(tables: readonly NamedTable[]) {
    this.paths = new Set(tables.map(({ path }) => path));
    const fileWords = ({ path }: NamedTable): string[] => wordsOf(withoutExtension(posix.basename(path)));
    const [first] = tables.map((table) => fileWords(table)[0]);
    const prefix = tables.length > 2 && tables.every((table) => fileWords(table)[0] === first) ? first : undefined;
    const fullNames = new Set(tables.flatMap((table) => formsOf(fileWords(table).join(""))));
    // Beside `moves`, `move_data` is not the table of moves.
    const shortened = (words: string[]): string[] => {
      const short = withoutFiller(words, prefix);
      return formsOf(short.join("")).some((form) => fullNames.has(form)) ? words : short;
    };
    for (const table of tables) {
      const given = [wordsOf(table.name), ...(/[*[{]/.test(posix.basename(table.path)) ? [] : [fileWords(table)])];
      const names = given.flatMap((words) => [words, shortened(words)]);
      this.names.set(table, [...new Map(names.map((words) => [words.join(" "), words])).values()]);
      this.keys.set(table, this.ownKeys(table));
      for (const words of this.keys.get(table)!.length > 0 ? this.names.get(table)! : [])
        for (const at of words.keys()) this.add(words.slice(at), { table, qualifiers: words.slice(0, at) });
      const [leading] = table.columns;
      if (leading?.name && !this.isOwnId(leading, table))
        this.add(parse(leading.name).noun, { table, qualifiers: [], key: leading });
    }
  }

  /**
   * The tables that a column names best. Only these may be tried: when its values are not in the table that it names,
   * the data is wrong, and a table with a less fitting name is no better.
   */
  parentsOf(child: NamedTable, column: Column): Parent[] {
    if (column.name === null || this.isOwnId(column, child)) return [];
    const name = parse(column.name);
    const matches = name.noun
      .flatMap((_, from) =>
        formsOf(name.noun.slice(from).join(""))
          .flatMap((form) => this.entries.get(form) ?? [])
          .flatMap((entry) => this.match(child, column, name, from, entry) ?? []),
      )
      .sort(compareRanks);
    // `awards_players` fits `playerID` better than `people` does, and only the values show that it is no list of players.
    const isRival = (match: Match): boolean =>
      column.type === "string" &&
      [match, matches[0]!].every(({ agreement }) => agreement === "sameKey") &&
      folderOf(match.table) === folderOf(matches[0]!.table);
    const best = matches.filter((match) => compareRanks(match, matches[0]!) === 0 || isRival(match));
    const parents = best.filter(({ table }, at) => best.findIndex((other) => other.table === table) === at);
    const own = parents.some(({ agreement }) => agreement === "named") ? undefined : this.ownTable(child, column, name);
    return own ? [own] : parents;
  }

  private add(words: readonly string[], entry: Entry): void {
    for (const form of formsOf(words.join(""))) {
      if (this.entries.has(form)) this.entries.get(form)!.push(entry);
      else this.entries.set(form, [entry]);
    }
  }

  private isCalled(table: NamedTable, noun: readonly string[]): boolean {
    return this.names.get(table)!.some((words) => isSameNoun(noun.join(""), words.join("")));
  }

  /** Whether a column is `id`, or `tree_id` in `trees` where no `id` makes it a link to another tree. */
  private isOwnId(column: Column, table: NamedTable): boolean {
    const { noun, ending } = parse(column.name ?? "");
    if (ending === undefined || noun.length === 0) return ending !== undefined;
    return this.isCalled(table, noun);
  }

  /** The columns by which other tables may refer to a table that they name. */
  private ownKeys(table: NamedTable): Column[] {
    const keys = table.columns.filter((column) => {
      const reason = reasonFor(column, "");
      const isChosen = !reason && table.primaryKey?.length === 1 && table.primaryKey[0] === column.name;
      const isIdentifier = reason === "leadingIdentifier" || reason === "laterIdentifier" || reason === "leadingText";
      return column.name !== null && (this.isOwnId(column, table) || isIdentifier || isChosen);
    });
    return keys.slice(0, MOST_KEYS);
  }

  /** A number matches only the same kind of identifier. Text seldom matches by chance, so it may match any. */
  private keysFor(table: NamedTable, column: Column, { ending = "id" }: ColumnName): Column[] {
    const keys = this.keys.get(table)!.filter((key) => key !== column);
    const agrees = (key: Column): boolean => (parse(key.name!).ending ?? ending) === ending;
    return [...keys.filter(agrees), ...keys.filter((key) => !agrees(key) && column.type === "string")];
  }

  /** Whether a table is in the folder of another copy of the child, as the files of two transit feeds are. */
  private isInOtherCopy(child: NamedTable, table: NamedTable): boolean {
    const twin = posix.join(folderOf(table), posix.basename(child.path));
    return folderOf(table) !== folderOf(child) && this.paths.has(twin);
  }

  /** `from` is how many words of the column's name come before those that `entry` has. */
  private match(child: NamedTable, column: Column, name: ColumnName, from: number, entry: Entry): Match | undefined {
    const { table, qualifiers, key } = entry;
    if (key === column || this.isInOtherCopy(child, table)) return undefined;
    const [role, noun] = [name.noun.slice(0, from), name.noun.slice(from)];
    const hasRole = role.some((word) => ROLE.test(word));
    const isSpecific = from === 0 || hasRole || noun.length > 1 || !GENERIC.test(noun[0]!);
    const ranked = (keys: Column[], agreement: Agreement, tier: number, isLastResort: boolean = false): Match => {
      const rank = [Number(isLastResort), from, tier, -sharedFolders(child, table)];
      return { table, keys, agreement, rank };
    };
    if (key) {
      const isSame = parse(key.name!).ending === name.ending && (from === 0 || hasRole);
      if (!isSame || (table === child && from === 0)) return undefined;
      if (name.ending !== undefined && nameKind(key.name!, table.name) === "own") return ranked([key], "sameKey", 1);
      if (name.ending !== undefined) return ranked([key], "sameKey", 0, true);
      const isLabel =
        key.type === "string" && nameKind(key.name!, "") === "other" && !/^(name|label)$/i.test(key.name!);
      return isLabel ? ranked([key], "weakly", 0, true) : undefined;
    }
    // `user_roles` has a `role_id` of its own, so it links to the roles and is not them.
    const links = (other: Column): boolean => {
      const { noun: words, ending } = parse(other.name ?? "");
      return ending !== undefined && isSameNoun(words.join(""), noun.join(""));
    };
    if (qualifiers.length > 0 && table.columns.some(links)) return undefined;
    const context = [...this.names.get(child)!.flat(), ...role];
    const isExplained = qualifiers.every((word) => context.some((other) => isSameNoun(word, other)));
    const keys = this.keysFor(table, column, name);
    if (name.ending === undefined) {
      if (table === child ? !hasRole : !isExplained || (from > 0 && !hasRole)) return undefined;
      return ranked(keys, column.type === "string" ? "named" : "weakly", 0);
    }
    if (!isExplained) return ranked(keys, noun.length > 1 && (from === 0 || hasRole) ? "mostly" : "partly", 2);
    return ranked(keys, isSpecific ? "named" : "partly", 0);
  }

  /** `parent_id` names no table, and means its own. */
  private ownTable(table: NamedTable, column: Column, name: ColumnName): Parent | undefined {
    const noun = name.noun.join("");
    const isOfPeople = this.names
      .get(table)!
      .some((words) => formsOf(words.at(-1) ?? "").some((form) => PEOPLE.test(form)));
    const isParentText = name.noun[0] === "parent" && name.ending === undefined && column.type === "string";
    const isOwn = OWN_ROW.test(noun) || (isOfPeople && OWN_PERSON.test(noun)) || isParentText;
    if (!isOwn) return undefined;
    const isCertain =
      name.ending !== undefined || column.type === "string" || /^(parent(station)?|reportsto)$/.test(noun);
    return { table, keys: this.keysFor(table, column, name), agreement: isCertain ? "named" : "weakly" };
  }
}
