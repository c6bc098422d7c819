import { test } from "uvu";
import * as assert from "uvu/assert";
import { classify, TEXT } from "../../src/values/cell-class.js";

test("a date with two zones is text", () => {
  assert.is(classify("Tue Jun 12 00:00:01Z 2001 +0900"), TEXT);
});

test.run();
