import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse, stringify } from "yaml";
import { quickYaml } from "../../src/contract/quick-yaml.js";

const text = readFileSync(new URL("../../examples/schemas/customers.schema.yaml", import.meta.url), "utf8");
const pieces = [
  ..." \n\t:#-'\"\\[]{},&*!|>%@`~.;e019aé",
  "  ",
  ": ",
  "- ",
  "null",
  "True",
  "0x1",
  "1.2.3",
  "1e3",
  "\u00a0",
  "\r",
];
const junk = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(""));

function agrees(sample: string) {
  const quick = quickYaml(sample);
  if (quick !== undefined) assert.equal(quick, parse(sample, { logLevel: "error" }), sample);
}

test("it reads what toYaml writes", () => assert.equal(quickYaml(text), parse(text)));

test("it agrees with the full parser, or gives up", () => {
  const options = { seed: 6, numRuns: 2000 };
  fc.assert(
    fc.property(junk, (value) => [`a: ${value}\n`, `a:\n  - ${value}\n`, stringify({ a: value })].forEach(agrees)),
    options,
  );
  const small =
    "a:\n  - b: 1\n    c:\n      - x\n      - y\n  - d: e\nf: g\nh: { i: j, k: { l: 0, m: 12 }, o: [ p, q ] }\n";
  const edit = fc.tuple(fc.nat(small.length), fc.nat(3), junk);
  fc.assert(
    fc.property(edit, ([at, cut, put]) => agrees(small.slice(0, at) + put + small.slice(at + cut))),
    options,
  );
});

test.run();
