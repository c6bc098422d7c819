// The files that get taken for a workbook that can be read.
import type { FileError } from "../../findings/errors.js";
import { malformed } from "../malformed.js";
import { refuseOtherText } from "../not-a-table.js";
import type { SeekableInput } from "../seekable.js";
import { isCompoundFile } from "./claims.js";
import { damaged } from "./errors.js";

const SAVE_AS = "Save it as .xlsx, and use that file.";
const NOT_A_WORKBOOK = "Use an .xlsx or .xlsm file, or leave inputFormat out to have the format detected.";
const TOP_BYTES = 4096;
/** In the header of a compound file: the size of a sector as a power of two, and the sector that lists its streams. */
const [SECTOR_SHIFT_AT, DIRECTORY_AT] = [30, 48];

/** Excel puts a workbook with a password inside the container that .xls uses. */
function hasPassword({ randomAccess }: SeekableInput, top: Buffer): boolean {
  if (top.length < DIRECTORY_AT + 4) return false;
  const start = (top.readUInt32LE(DIRECTORY_AT) + 1) * (top[SECTOR_SHIFT_AT] === 12 ? 4096 : 512);
  const names = Buffer.from(start < randomAccess.size() ? randomAccess.read(start, TOP_BYTES) : []).toString("utf16le");
  return /EncryptedPackage|EncryptionInfo|DataSpaces/.test(names);
}

/** Refuses a file that is no zip archive, which every workbook is. */
export function refuseOtherFile(input: SeekableInput): void {
  const [file, top] = [input.name, Buffer.from(input.randomAccess.read(0, TOP_BYTES))];
  if (top.toString("latin1", 0, 2) === "PK") return;
  if (top.length === 0) throw malformed(file, "is empty", "Check the step that writes it.", undefined, { empty: true });
  if (!isCompoundFile(top)) {
    refuseOtherText(top.toString(), file);
    throw malformed(file, "is not an Excel workbook", NOT_A_WORKBOOK);
  }
  if (hasPassword(input, top))
    throw malformed(file, "is a workbook with a password, which cannot be read", "Save a copy without the password.");
  const hint = "Save it as .xlsx, with no password, and use that file.";
  throw malformed(file, "is an old Excel workbook (.xls) or another old Office file, which cannot be read", hint);
}

/** The error for a zip archive that lists no sheets. `has` says whether it holds a path. */
export function notAWorkbook(file: string, has: (path: string) => boolean): FileError {
  if (has("xl/workbook.bin"))
    return malformed(file, "is a binary Excel workbook (.xlsb), which cannot be read", SAVE_AS);
  if (has("mimetype") && has("content.xml"))
    return malformed(file, "is an OpenDocument file, such as .ods, which cannot be read", SAVE_AS);
  if (has("word/document.xml") || has("ppt/presentation.xml"))
    return malformed(
      file,
      "is a Word or PowerPoint document, not a workbook",
      "Copy its table to a workbook or a CSV file.",
    );
  if (has("[Content_Types].xml") || has("xl/workbook.xml")) return damaged(file, "it lists no sheets");
  return malformed(file, "is a zip archive, not an Excel workbook", NOT_A_WORKBOOK);
}
