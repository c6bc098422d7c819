import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { codesPage } from "../../scripts/codes-page.js";
import { CODES } from "../../src/findings/codes.js";
import { sandbox } from "../support/sandbox.js";

test("docs/codes.md equals the table of codes", () => {
  assert.fixture(readFileSync(new URL("../../docs/codes.md", import.meta.url), "utf8"), codesPage());
});

test("explain knows every code", async () => {
  for (const [code, { remedy }] of Object.entries(CODES))
    assert.match((await sandbox().flat(`explain ${code}`)).stdout, remedy);
});

test.run();
