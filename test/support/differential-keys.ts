// Narrow tables for `compareRules`, whose cells lie at the limits of what is read from bytes: keys that count up, leave
// gaps or turn back, numbers of every length, moments near a bound, and texts that differ late.
import type { Declarations } from "../../src/contract/declarations.js";
import { generator, PATTERNS, type RulesCase } from "./differential-rules.js";

const FIRST_IDS = [-20, 0, 1, 90, 999_999_900, 2 ** 31 - 50, 2 ** 32 - 50, 999_999_999_999_900];
const WORD_LENGTHS = [1, 3, 4, 5, 8, 12, 13, 27, 28, 29];

export function keysCase(seed: number): RulesCase {
  const { below, pick, some } = generator(seed);
  const [firstId, gapsOneIn, oddOneIn] = [pick(FIRST_IDS), pick([1, 5, 1e6]), pick([10, 200, 200, 1e6])];
  const [prefix, width] = pick([["", 0] as const, ["", 0], ["", 0], ["k", 0], ["ké-", 17], ["", 16]]);
  const digits = (most: number) => Array.from({ length: below(most + 1) }, () => pick([0, 0, 0, 1, 9])).join("");
  const number = () =>
    pick(["", "", "-"]) +
    pick(["0", "1", `1${digits(2)}`, `${1 + below(9)}${digits(16)}`, digits(2)]) +
    pick(["", `.${digits(3)}`, `.${digits(16)}`, `.${digits(1)}0`, ".0000000000000000001", `e${below(3) - 1}`]);
  const word = () => "a".repeat(pick(WORD_LENGTHS) - 1) + pick(["a", "a", "a", "b", "é", "1", '""']);
  const [joint, momentFormat] = pick([
    ["T", "plain"],
    [" ", "yyyy-MM-dd HH:mm:ss"],
    [" ", "yyyy-MM-dd HH:mm:ssXXX"],
  ] as const);
  const zones = joint === "T" || momentFormat.endsWith("X") ? ["", "Z", "+01:00", "-0100"] : [""];
  const moment = () =>
    `2024-0${pick(["2-29", "3-01", "2-30"])}${joint}${pick(["00", "01", "23"])}:00:0${below(2)}${pick(["", "", ".000", ".001", ".9999999"])}${pick(zones)}`;
  let last = firstId;
  const spelt = (value: number) => prefix + String(value).padStart(value < 0 ? 0 : width, "0");
  const allOdds = [
    () => "",
    () => spelt(last - 1),
    () => spelt(firstId + below(last - firstId + 1)),
    () => `0${last}`,
    () => spelt((last = Math.max(firstId, last - below(40)))),
  ];
  // With one kind alone, it is the first to break the order.
  const odds = below(2) === 0 ? allOdds : [pick(allOdds)];
  const id = () => {
    last += below(gapsOneIn) === 0 ? 1 + below(3) : 1;
    if (below(oddOneIn) > 0) return spelt(last);
    return pick(odds)();
  };
  const row = () => {
    const refers = prefix + String(firstId + below(900)).padStart(firstId < 0 ? 0 : width, "0");
    return `${id()},${refers},${number()},"${word()}${below(40) === 0 ? "\n" : ""}",${moment()}\n${below(oddOneIn * 3) === 0 ? "\n" : ""}`;
  };
  const files = Array.from({ length: pick([1, 1, 3]) }, () => {
    const rows = Array.from({ length: pick([100, 400, seed % 8 === 0 ? 4000 : 900]) }, row);
    return `id,refers,x,word,at\n${rows.join("")}`;
  });
  const keyType = prefix === "" && below(4) > 0 ? "integer" : "string";
  const members = some(WORD_LENGTHS, 2).map((length) => "a".repeat(length));
  const declarations: Declarations = {
    ...{ name: "t", path: "*.csv", hasHeader: true, delimiter: "," },
    overrides: [
      { column: "id", set: { type: keyType, unique: true } },
      {
        column: "at",
        set: { type: "datetime", formats: [momentFormat], minimum: "2024-02-29T00:00:01", maximum: "2024-03-01" },
      },
      { column: "refers", set: { type: keyType } },
      { column: "x", set: { type: pick(["number", "number", "integer"] as const), formats: ["plain"], unique: true } },
      { column: "x", set: { minimum: pick([-1, 0, -100_000_000]), maximum: pick([1, 10, 9_000_000_000]) } },
      {
        column: "word",
        set: pick([{ enum: ["b", ...members] }, { pattern: pick([...PATTERNS, "(aaaa)+", "a*[b1]"]) }]),
      },
    ],
    uniqueKeys: some([["word", "refers"], ["at"], ["x", "at"]], 3),
    checks: some(["x > 1", "x <= id", "at <> '2024-03-01'", "at > '2024-02-29T23:00:00'"], 3)
      .filter((text) => keyType === "integer" || !text.includes("id"))
      .map((assert) => ({ assert })),
    foreignKeys: some([{ columns: ["refers"], references: { dataset: "t", columns: ["id"] } }], 2),
  };
  const rangeBytes = Math.ceil(files[0]!.length / pick([1, 3, 11]));
  const ordered = below(4) === 0 ? files.toReversed() : files;
  return { declarations, files: ordered, examples: pick([1, 5]), rangeBytes, bufferBytes: pick([4096, 1 << 18]) };
}
