import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { VERSION } from "../src/findings/version.js";
import * as library from "../src/index.js";

test("the library exports exactly what it supports for good", () => {
  assert.equal(Object.keys(library).sort(), [
    ...["DataError", "Table", "check", "defineConfig", "diffContracts", "exportContract", "generate", "iterRows"],
    ...[
      "loadConfig",
      "parseContract",
      "profileFile",
      "readRows",
      "schemaFromProfile",
      "toJson",
      "toYaml",
      "validateFile",
    ],
  ]);
});

test("contracts record the version of the package", () => {
  assert.is(VERSION, JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version);
});

test.run();
