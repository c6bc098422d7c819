import { test } from "uvu";
import * as assert from "uvu/assert";
import { profileFile, schemaFromProfile, validateFile, type Override } from "../../src/index.js";
import { generated } from "../support/sandbox.js";

const ISO_DAYS = Array.from({ length: 12 }, (_, at) => `2024-01-${at + 10}`);

const CASES: [type: Override["set"]["type"], cells: string[], exampleCap?: number][] = [
  ["date", ["20240131", "20240201"]],
  ["date", ["20240131", "20240201"], 0],
  ["date", [...ISO_DAYS, "20240131"]],
  ["date", ["20240131", "31/01/2024"]],
  ["datetime", ["20240131120000", "20240201000001"]],
  ["datetime", ["20240131T120000"]],
  ["boolean", ["1", "0"]],
  ["boolean", ["1", "0"], 0],
  ["boolean", ["true", "0"]],
  ["integer", ["007", "12"]],
];

for (const [type, cells, exampleCap] of CASES) {
  test(`a declared ${type} on ${cells.at(-1)} gets the formats that generate gives, and accepts its data`, async () => {
    const overrides = [{ column: "v", set: { type } }];
    const data = `name,v\n${cells.map((cell) => `x,${cell}\n`).join("")}`;
    const box = await generated({ "t.csv": data }, { datasets: { t: { path: "t.csv", hasHeader: true, overrides } } });
    const path = box.path("t.csv");
    const contract = schemaFromProfile({
      profile: await profileFile({ path, hasHeader: true, exampleCap }),
      overrides,
    });
    assert.equal(contract.columns[1]!.formats, box.contract("t").columns[1]!.formats);
    assert.equal((await validateFile({ path, contract })).findings, []);
  });
}

test.run();
