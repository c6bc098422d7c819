// The shortcuts for ordinary cells must give what the parsers give.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cellReader } from "../../src/contract/fit.js";
import { canonicalDecimal, compareCanonical, compareDecimals } from "../../src/values/decimal.js";

const SEEDED = { seed: 7, numRuns: 3000 };
const numberLike = fc.string({ unit: fc.constantFrom(..."00019..--e+"), maxLength: 6 });
const dateLike = fc.stringMatching(/^[02x]0[02][04]-[01][0-3]-[0-3][0189]$/);

test("a column with the plain format reads each cell as its parser does", () => {
  for (const type of ["integer", "number", "date"] as const) {
    const [quick, full] = [cellReader({ type }), cellReader({ type }, "point")];
    fc.assert(
      fc.property(type === "date" ? dateLike : numberLike, (text) => assert.is(quick(text), full(text), text)),
      SEEDED,
    );
  }
});

test("canonical decimals compare as any others do", () => {
  const decimal = fc.stringMatching(/^-?[019]{1,3}(\.[019]{1,3})?(e-?[05]00)?$/).map(canonicalDecimal);
  const value = fc.oneof(
    { weight: 9, arbitrary: decimal },
    { weight: 1, arbitrary: fc.constantFrom("Infinity", "-Infinity") },
  );
  fc.assert(
    fc.property(value, value, (a, b) => Math.sign(compareCanonical(a, b)) === Math.sign(compareDecimals(a, b))),
    SEEDED,
  );
});

test.run();
