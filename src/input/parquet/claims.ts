/** Whether a file's first bytes are Parquet's, encrypted or not. A header such as `PARENT,CHILD` starts the same way. */
export function startsAsParquet(top: Buffer): boolean {
  // A writer that stopped before its first row group leaves only the magic.
  // eslint-disable-next-line no-control-regex -- what follows the magic is binary
  return /^(?:PAR1(?:$|[\x00-\x08\x0e-\x1f])|PARE[^\0]*\0)/.test(top.toString("latin1", 0, 64));
}
