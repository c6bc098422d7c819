// LZ4 has no checksum here, so every length and offset is checked against the bytes that there are.

/** Fills `output` exactly, or throws. */
export function decodeLz4Block(input: Buffer, output: Buffer): void {
  let [read, written] = [0, 0];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let goesOn = nibble === 15; goesOn; goesOn = input[read++] === 255) length += input.readUInt8(read);
    return length;
  };
  while (read < input.length) {
    const token = input[read++]!;
    const literalsEnd = lengthFrom(token >> 4) + read;
    if (literalsEnd > input.length) throw new RangeError("Literals run past the block.");
    while (read < literalsEnd) output[written++] = input[read++]!;
    if (read === input.length) break;
    const distance = input.readUInt16LE(read);
    read += 2;
    const matchEnd = written + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > written || matchEnd > output.length) throw new RangeError("Impossible match.");
    for (; written < matchEnd; written++) output[written] = output[written - distance]!;
  }
  if (written !== output.length) throw new RangeError("The block has another length.");
}

/** Hadoop puts both lengths before each block. */
function decodeHadoopBlocks(input: Buffer, output: Buffer): void {
  let written = 0;
  for (let read = 0; read < input.length;) {
    const [outputEnd, inputEnd] = [written + input.readUInt32BE(read), read + 8 + input.readUInt32BE(read + 4)];
    if (outputEnd > output.length || inputEnd > input.length) throw new RangeError("A block runs past the page.");
    decodeLz4Block(input.subarray(read + 8, inputEnd), output.subarray(written, outputEnd));
    [read, written] = [inputEnd, outputEnd];
  }
  if (written !== output.length) throw new RangeError("The page has another length.");
}

/** The older of Parquet's two LZ4 codecs. Writers disagree on whether it has Hadoop's lengths. */
export function decodeLegacyLz4(input: Buffer, output: Buffer): void {
  try {
    decodeHadoopBlocks(input, output);
  } catch {
    decodeLz4Block(input, output);
  }
}
