// Which members of an archive are a dataset's files.
import picomatch from "picomatch";
import { FileError } from "../../findings/errors.js";
import { compareText, listed, quoted } from "../../findings/words.js";
import { extensionKind, isAside, isNeverData } from "../file-names.js";
import { malformed } from "../malformed.js";
import type { Member } from "./archive.js";

const MOST_LISTED = 20;

/** Whether a member's content is surely a table. */
export type TableTest = (member: Member) => Promise<boolean>;

function namesOf(members: readonly Member[]): string {
  return listed(
    members.map(({ name }) => quoted(name)),
    MOST_LISTED,
  );
}

/** Without what an operating system adds to an archive. */
export function ownMembers(members: readonly Member[]): Member[] {
  return members.filter(({ name }) => !isNeverData(name) && !/(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini)$/.test(name));
}

/** The members that are tables by their extension or, where that leaves a doubt, by their content. */
export async function tablesAmong(members: readonly Member[], isTable: TableTest): Promise<Member[]> {
  const tables: Member[] = [];
  for (const member of ownMembers(members).filter(({ name }) => !isAside(name))) {
    const kind = extensionKind(member.name);
    if (kind === "table" || (kind === "perhaps" && (await isTable(member)))) tables.push(member);
  }
  return tables;
}

async function onlyTable(file: string, members: readonly Member[], isTable: TableTest): Promise<Member> {
  const own = ownMembers(members);
  const others = own.filter(({ name }) => !isAside(name));
  const tables = others.length === 1 ? others : await tablesAmong(own, isTable);
  if (tables.length === 1) return tables[0]!;
  if (own.length === 0) throw malformed(file, "is an empty zip archive", "Download or save it again.");
  const problem =
    tables.length > 1 ? `holds several tables: ${namesOf(tables)}` : `holds no clear table, only ${namesOf(own)}`;
  const example = quoted((tables[0] ?? others[0] ?? own[0]!).name);
  throw malformed(file, problem, `Name one, or a glob of them, with \`member: ${example}\` or --member.`);
}

function matching(file: string, members: readonly Member[], pattern: string): Member[] {
  const exact = members.filter(({ name }) => name === pattern);
  if (exact.length > 0) return exact;
  // tar and macOS write `./a.csv` and decomposed accents, where a config has neither.
  const plain = (path: string): string => path.replace(/^\.?\//, "").normalize("NFC");
  const [own, matches] = [ownMembers(members), picomatch(plain(pattern) || "/")];
  const found = own.filter(({ name }) => plain(name) === plain(pattern) || matches(plain(name)));
  if (found.length > 0) return found;
  const message = `${file} has no member ${quoted(pattern)}${own.length > 0 ? `, only ${namesOf(own)}` : ""}.`;
  throw new FileError({ code: "file_missing", file, message, hint: "Correct `member`, or fetch the right archive." });
}

/** The members that `pattern` names, sorted, or with none, the archive's one table. Throws a `FileError`. */
export async function chooseMembers(
  file: string,
  members: readonly Member[],
  pattern: string | undefined,
  isTable: TableTest,
): Promise<Member[]> {
  if (pattern === undefined) return [await onlyTable(file, members, isTable)];
  const chosen = matching(file, members, pattern).sort((a, b) => compareText(a.name, b.name));
  // Programs differ on which of the two they unpack, so checking either proves nothing.
  const twice = chosen.find(({ name }, at) => name === chosen[at + 1]?.name);
  if (twice) throw malformed(file, `has two members named ${quoted(twice.name)}`, "Make the archive again with one.");
  return chosen;
}
