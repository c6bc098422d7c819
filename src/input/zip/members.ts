// Turns an archive into the inputs that stand for its members, and such an input into the member's own bytes.
import { type FileError, onlyFileError } from "../../findings/errors.js";
import { plural } from "../../findings/words.js";
import { decompressed } from "../bytes.js";
import { peek } from "../chunks.js";
import { expandsTooFar, tooFarExpanded } from "../compression.js";
import { bufferInput, type Input, type RandomAccess } from "../input.js";
import { malformed } from "../malformed.js";
import { seekable } from "../seekable.js";
import { openArchive, type Member } from "./archive.js";
import { chooseMembers, ownMembers, tablesAmong, type TableTest } from "./choose.js";
import { memberName, splitName } from "./names.js";

/** A larger member is streamed. */
const MOST_HELD_BYTES = 4 << 20;
const OFFICE_INDEX = /^\/?(?:\[Content_Types\]\.xml|xl\/workbook\.xml|META-INF\/manifest\.xml)$/i;

/** Whether an input's content is surely a table. */
type InputTest = (input: Input) => Promise<boolean>;

interface Contents {
  members: Member[];
  /** Null for a name that two members have. */
  byName: Map<string, Member | null>;
}

interface Listing extends Contents {
  /** The archive, ready to be read at any offset. */
  input: Input;
  release: () => void;
}

/** Each of an archive's members is opened by itself, and it may have thousands. */
const listings = new WeakMap<RandomAccess, Contents>();

async function contentsOf(archive: Input): Promise<Contents> {
  const { members } = await openArchive(archive);
  const byName: Contents["byName"] = new Map();
  for (const member of members) byName.set(member.name, byName.has(member.name) ? null : member);
  return { members, byName };
}

async function list(given: Input, file: string): Promise<Listing> {
  const { input, release } = await seekable({ ...given, name: file });
  try {
    const contents = listings.get(input.randomAccess) ?? (await contentsOf(input));
    listings.set(input.randomAccess, contents);
    return { ...contents, input, release };
  } catch (error) {
    release();
    throw error;
  }
}

/** A workbook, like any office document, is a zip. Only a workbook is sure to be no archive of data. */
function isOfficeDocument(members: readonly Member[], pattern: string | undefined): boolean {
  const index = pattern === undefined ? OFFICE_INDEX : /^\/?xl\/workbook\.xml$/i;
  return members.some(({ name }) => index.test(name));
}

/** The member's bytes. If they are compressed once more, that counts towards the archive's limit. */
async function contentOf(member: Member, file: string): Promise<Input> {
  const name = memberName(file, member.name);
  const { packedBytes } = member.input(name);
  async function* open(): AsyncGenerator<Buffer> {
    let length = 0;
    for await (const chunk of decompressed(member.open(), name)) {
      length += chunk.length;
      if (length > member.size && expandsTooFar(packedBytes!, length)) throw tooFarExpanded(name);
      yield chunk;
    }
  }
  if (member.size <= MOST_HELD_BYTES) {
    const chunks = open();
    const { head, complete } = await peek(chunks, MOST_HELD_BYTES + 1);
    if (complete) return { ...bufferInput(head, name), packedBytes };
    await chunks.return(undefined);
  }
  return { name, open, packedBytes, reopens: true };
}

function memberTest(file: string, isTable: InputTest): TableTest {
  return (member) =>
    contentOf(member, file)
      .then(isTable)
      .catch((error) => !onlyFileError(error));
}

function standIn(archive: Input, { name, size }: Member): Input {
  return { ...archive, name: memberName(archive.name, name), memberBytes: size };
}

/** An input for each member that `pattern` names. An office document is given back as it is. Throws a `FileError`. */
export async function memberInputs(archive: Input, pattern: string | undefined, isTable: InputTest): Promise<Input[]> {
  const { members, release } = await list(archive, archive.name);
  try {
    if (isOfficeDocument(members, pattern)) return [archive];
    const chosen = await chooseMembers(archive.name, members, pattern, memberTest(archive.name, isTable));
    return chosen.map((member) => standIn(archive, member));
  } finally {
    release();
  }
}

/**
 * An input for each table in an archive, and the names of its other members. `known` names need no test. Throws a
 * `FileError`.
 */
export async function tablesInArchive(
  archive: Input,
  isTable: InputTest,
  known?: Pick<ReadonlySet<string>, "has">,
): Promise<{ tables: Input[]; others: string[] }> {
  const { members, release } = await list(archive, archive.name);
  try {
    const test = memberTest(archive.name, isTable);
    const tables = new Set(await tablesAmong(members, async (member) => known?.has(member.name) || test(member)));
    const others = ownMembers(members).flatMap((member) => (tables.has(member) ? [] : member.name));
    return { tables: [...tables].map((member) => standIn(archive, member)), others };
  } finally {
    release();
  }
}

function severalMembers(file: string, count: number): FileError {
  const problem = `has ${plural(count, "member")} that match, and only one can be read here`;
  return malformed(file, problem, "Name one member in place of the glob.");
}

/**
 * The member that the input's name has, or else the one that `pattern` names. An office document is given back whole.
 * Call `release` once it is read.
 */
export async function unpackMember(
  given: Input,
  pattern: string | undefined,
  isTable: InputTest,
): Promise<{ input: Input; release: () => void }> {
  const { file, member: named } = splitName(given.name);
  const { input, members, byName, release } = await list(given, file);
  try {
    const known = named === undefined ? undefined : byName.get(named);
    if (known) return { input: await contentOf(known, file), release };
    if (isOfficeDocument(members, named ?? pattern)) return { input: { ...input, name: given.name }, release };
    const chosen = await chooseMembers(file, members, named ?? pattern, memberTest(file, isTable));
    if (chosen.length > 1) throw severalMembers(file, chosen.length);
    return { input: await contentOf(chosen[0]!, file), release };
  } catch (error) {
    release();
    throw error;
  }
}
