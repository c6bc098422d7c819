import { test } from "uvu";
import * as assert from "uvu/assert";
import { FileError } from "../../src/findings/errors.js";
import { parquetOf, scanParquet } from "../support/parquet.js";

const TABLE = "select i, 'w' || i % 2 as w, md5(i::varchar) as hash, i / 3 as d, [{'a': i}] as l from range(9) as t(i)";

for (const options of ["parquet_version v2, compression uncompressed", "compression lz4_raw", "compression snappy"]) {
  test(`a change to any byte gives a table or a plain error: ${options}`, async () => {
    const good = await parquetOf(TABLE, options);
    let refused = 0;
    for (let at = 4; at < good.length; at++) {
      const bytes = Buffer.from(good);
      bytes[at]! ^= 1 << (at % 8);
      await scanParquet(bytes).catch((error: unknown) => (refused++, assert.instance(error, FileError)));
    }
    assert.ok(refused > good.length / 5);
  });
}

test.run();
