import { deflateRawSync } from "node:zlib";
import { slowCrc32 } from "../../src/input/zip/crc32.js";

/** What a member's header says, where a test wants that to differ from the truth. */
export interface MemberHeader {
  method?: number;
  flags?: number;
  size?: number;
  crc?: number;
}

type Content = string | Uint8Array;

/** Little-endian fields, each given as its width in bytes and its value. */
function fields(...list: [number, number][]) {
  return Buffer.concat(
    list.map(([width, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, width);
    }),
  );
}

/** A zip archive. A list of pairs can repeat a name. */
// prettier-ignore
export function zip(members: Record<string, Content> | [string, Content][], header: MemberHeader = {}, zip64 = false) {
  const [local, central] = [[] as Buffer[], [] as Buffer[]];
  let offset = 0;
  for (const [path, content] of Array.isArray(members) ? members : Object.entries(members)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const { method = 8, flags = 0, size = data.length, crc = slowCrc32(data) } = header;
    const packed = method === 8 ? deflateRawSync(data) : data;
    const extra = zip64 ? fields([2, 1], [2, 16], [8, size], [8, packed.length]) : Buffer.alloc(0);
    const sizes = zip64 ? fields([4, 0xffffffff], [4, 0xffffffff]) : fields([4, packed.length], [4, size]);
    const start = fields([2, 45], [2, flags], [2, method], [4, 0x210000], [4, crc]);
    const common = Buffer.concat([start, sizes, fields([2, name.length], [2, extra.length])]);
    central.push(fields([4, 0x02014b50], [2, 45]), common, fields([6, 0], [4, 0], [4, offset]), name, extra);
    offset += local[local.push(Buffer.concat([fields([4, 0x04034b50]), common, name, extra, packed])) - 1]!.length;
  }
  const [directory, count] = [Buffer.concat(central), local.length];
  const end64 = fields(
    [4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, directory.length], [8, offset],
    [4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1],
  );
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, directory.length], [4, zip64 ? 0xffffffff : offset], [2, 0]);
  return Buffer.concat([...local, directory, ...(zip64 ? [end64] : []), end]);
}
