const LONGEST_NAME_BYTES = 200;

/** Why a dataset cannot have this name, if it cannot. It must be a valid file name on Linux, macOS and Windows. */
export function nameProblem(name: string): string | undefined {
  if (name === "") return "expected a name of at least one character";
  if (name === "__proto__") return "expected another name, since JavaScript reserves this one";
  if (/[/\\]/.test(name)) return "expected a name with no / or \\, since its contract is a file directly in schemaDir";
  if (/[<>:"|?*\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(name)) {
    return 'expected a name that suits a file: no control character and none of < > : " | ? *';
  }
  if (/^[.\s-]|\s$/.test(name)) return "expected a name with no dot, dash or space first, and no space last";
  if (/^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name)) {
    return "expected another name, since Windows reserves this one for a device";
  }
  if (Buffer.byteLength(name) > LONGEST_NAME_BYTES) return `expected a name of at most ${LONGEST_NAME_BYTES} bytes`;
  return undefined;
}

/** Folds case and Unicode form, as some file systems do when they compare names. */
export function foldName(name: string): string {
  return name.normalize("NFC").toUpperCase().toLowerCase();
}
