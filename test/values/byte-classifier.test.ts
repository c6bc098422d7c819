import { test } from "uvu";
import * as assert from "uvu/assert";
import { compareSeededClasses, compareClasses, OWN_FORMATS } from "../support/differential-cells.js";

const upTo = (count: number) => Array.from({ length: count }, (_, value) => String(value).padStart(2, "0"));

function agree(cells: string[], patterns: string[] = []) {
  assert.is(compareClasses(cells, patterns).difference, undefined);
}

test("families of like cells get the classifier's shapes", () => {
  let total = 0;
  for (let seed = 0; seed < 800; seed++) {
    const { difference, settled } = compareSeededClasses(seed);
    assert.is(difference, undefined, `seed ${seed}`);
    total += settled;
  }
  assert.ok(total > 30_000, `only ${total} cells were read from their bytes`);
});

test("each day of each month, in leap years and others", () => {
  const days = ["2023", "2024", "1900", "2000"].flatMap((y) =>
    upTo(14).flatMap((m) =>
      upTo(33).flatMap((d) => [
        `${y}-${m}-${d}`,
        `${d}/${m}/${y}`,
        `${m}/${d}/${y.slice(2)}`,
        `${y}-${m}-${d} 10:00:00`,
      ]),
    ),
  );
  agree(days);
});

test("each hour, on the clock and as an offset", () => {
  const times = upTo(26).flatMap((h) =>
    ["00", "01", "59", "60"].flatMap((m) => [
      ...[`${h}:${m}:00`, `${h}:00:${m} PM`, `10:00:00+${h}:${m}`, `10:00:00-${h}${m}`],
      `10:00:00 GMT+${Number(h)}${m}`,
    ]),
  );
  for (const date of ["", "2024-01-05T", "2024-01-05 ", "5 May 2024:"]) agree(times.map((time) => date + time));
});

test("a leading zero counts, whatever stands in front of it", () => {
  const cells = ["−", "     ", "EUR ", "€-"].flatMap((front) => [`${front}12,345`, `${front}02,345`]);
  for (const patterns of [[], ...OWN_FORMATS]) agree(cells, patterns);
});

test("a day after a quoted colon is not taken for minutes", () => {
  agree(["10:28/02", "10:30/02", "10:32/02"], ["HH':'dd/MM"]);
});

test.run();
