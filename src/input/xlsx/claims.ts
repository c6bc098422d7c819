// Whether a file is for the reader of workbooks. It runs on every file, so it loads nothing unless it meets a zip.
import { onlyFileError } from "../../findings/errors.js";
import { isZip } from "../compression.js";
import type { OpenedInput } from "../top.js";

/** In the header of a zip's first member. */
const [NAME_LENGTH_AT, NAME_AT] = [26, 30];
const OFFICE_FOLDERS = /^\/?(?:\[Content_Types\]\.xml$|mimetype$|(?:xl|_rels|docProps|customXml)[/\\])/i;
/** Every office document has one of these at its root. The reader says which kinds it cannot read. */
const OFFICE_INDEX = /^\/?(?:\[Content_Types\]\.xml|xl\/workbook\.xml|META-INF\/manifest\.xml)$/i;

/** Whether bytes start as an old .xls file does, or a workbook that has a password. */
export function isCompoundFile(top: Buffer): boolean {
  return top.length >= 4 && top.readUInt32BE(0) === 0xd0cf11e0;
}

function startsLikeOffice(top: Buffer): boolean {
  return (
    top.length > NAME_AT &&
    OFFICE_FOLDERS.test(top.toString("latin1", NAME_AT, NAME_AT + top.readUInt16LE(NAME_LENGTH_AT)))
  );
}

export async function claimsWorkbook({ input, top }: OpenedInput): Promise<boolean> {
  if (!isZip(top)) return isCompoundFile(top);
  if (/\.xls[xmb]$/i.test(input.name)) return true;
  // A pipe can be read only once, so its first member has to decide.
  if (!input.randomAccess) return startsLikeOffice(top);
  const { openArchive } = await import("../zip/archive.js");
  try {
    const { members, close } = await openArchive(input);
    close();
    return members.some(({ name }) => OFFICE_INDEX.test(name));
  } catch (error) {
    onlyFileError(error);
    return startsLikeOffice(top);
  }
}
