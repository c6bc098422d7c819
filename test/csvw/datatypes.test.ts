import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cellParser, type Literal } from "../../src/csvw/cell.js";
import { XSD } from "../../src/csvw/context.js";
import { datatypeUrl, isBuiltin, isBuiltinUrl } from "../../src/csvw/datatypes/builtin.js";
import { checkDatatype } from "../../src/csvw/datatypes/check.js";
import { boundedMatcher, formatMatcher } from "../../src/csvw/datatypes/regexp.js";
import type { Datatype, Inherited } from "../../src/csvw/model.js";

const PLAIN = { default: "", lang: "und", null: [""], ordered: false, required: false, separator: null };

async function parser(given: Datatype | string, column: Partial<Inherited> = {}) {
  const { datatype, warnings, errors } = await checkDatatype(typeof given === "string" ? { base: given } : given);
  assert.equal([...warnings, ...errors], []);
  return cellParser({ ...PLAIN, textDirection: "auto", datatype, ...column });
}

/** `valid` has texts, or pairs of a text and its lexical form. */
async function holds(
  datatype: Datatype | string,
  valid: (string | string[])[],
  invalid: string[],
  code = "type_mismatch",
) {
  const parse = await parser(datatype);
  const outcome = (text: string) => {
    const { value, errors } = parse(text);
    return [datatype, (value as Literal).text, errors.map((error) => error.code)];
  };
  for (const [text, lexical = text] of valid.map((each) => [each].flat()))
    assert.equal(outcome(text!), [datatype, lexical, []]);
  for (const text of invalid) {
    assert.equal(outcome(text), [datatype, text, [code]]);
    assert.is((parse(text).value as Literal).datatype, `${XSD}string`);
  }
}

const literal = async (base: string, text: string) => (await parser(base))(text).value as Literal;

test("built-in names and URLs", () => {
  assert.equal(["number", "gDay", "constructor", "Integer"].map(isBuiltin), [true, true, false, false]);
  assert.equal([`${XSD}double`, `${XSD}number`].map(isBuiltinUrl), [true, false]);
  assert.equal([{ base: "any" }, { base: "json" }, { base: "int", id: "urn:x" }].map(datatypeUrl), [
    `${XSD}anyAtomicType`,
    "http://www.w3.org/ns/csvw#JSON",
    "urn:x",
  ]);
});

test("whitespace, defaults, nulls, lists and required", async () => {
  const cell = async (base: string, raw: string, column?: Partial<Inherited>) => {
    const { value, errors } = (await parser(base, column))(raw);
    return [Array.isArray(value) ? value.map((item) => item && item.text) : value && value.text, errors.length];
  };
  assert.equal(await cell("string", " a\t b"), [" a\t b", 0]);
  assert.equal(await cell("normalizedString", " a\t b"), [" a  b", 0]);
  assert.equal(await cell("token", " a\t b\u00a0\n"), ["a b\u00a0", 0]);
  assert.equal(await cell("integer", "\t", { default: "5" }), ["5", 0]);
  assert.equal(await cell("integer", "99", { null: ["99"], required: true }), [null, 1]);
  assert.equal(await cell("integer", "", { null: ["99"] }), ["", 1]);
  assert.equal(await cell("integer", "", { separator: ";", required: true }), [[], 1]);
  assert.equal(await cell("integer", "-", { separator: ";", null: ["-"] }), [null, 0]);
  assert.equal(await cell("integer", "1 ;;-;x;y", { separator: ";", null: ["-"], default: "0" }), [
    ["1", "0", null, "x", "y"],
    1,
  ]);
  assert.equal(await cell("string", "a; b", { separator: ";" }), [["a", " b"], 0]);
  for (const [base, language] of [
    ["string", "de"],
    ["token", undefined],
  ])
    assert.is(((await parser(base!, { lang: "de" }))("a").value as Literal).language, language);
});

test("lexical spaces and ranges", async () => {
  await holds("integer", ["+007"], ["1.0", "1e3", "1,000", "5%"]);
  await holds("long", ["9223372036854775807"], ["9223372036854775808"]);
  await holds("unsignedByte", ["255", "-0"], ["256", "-1"]);
  await holds("negativeInteger", ["-1"], ["0"]);
  await holds("decimal", ["1.", "-.5"], [".", "1e3", "NaN", "INF"]);
  await holds("float", ["1.0E-3", "NaN", "+INF"], ["inf", "1e", "0x10"]);
  await holds("boolean", [["1", "true"], "false"], ["TRUE"]);
  await holds(
    "date",
    ["2000-02-29", "-0044-03-15", "12345-01-01+14:00"],
    ["1900-02-29", "2015-3-2", "02015-01-01", "2015-01-01+14:01"],
  );
  await holds("time", ["24:00:00", "01:02:03.456Z"], ["24:00:01", "15:02", "23:59:60"]);
  await holds("dateTimeStamp", ["2015-03-15T15:02:37Z"], ["2015-03-15T15:02:37"]);
  await holds("gMonthDay", ["--02-29"], ["--02-30"]);
  await holds("duration", ["-P1Y2M3DT4H5M6.7S"], ["P", "PT", "P1DT", "P1W", "P1.5D"]);
  await holds("dayTimeDuration", ["P1DT2M"], ["P1M"]);
  await holds("yearMonthDuration", ["P20M"], ["PT1M"]);
  await holds("hexBinary", ["0fB7"], ["0", "0g"]);
  await holds("binary", ["YQ==", "YW Jj"], ["YQ=", "YR==", "=AAA"]);
  await holds("language", ["de-CH"], ["de_CH"]);
  await holds("Name", ["é:1"], ["1a"]);
  await holds("NMTOKEN", ["1a"], ["a b"]);
  await holds("QName", ["a:b"], ["a:b:c"]);
  await holds("json", ["{"], []);
});

test("number formats", async () => {
  const number = (format: Datatype["format"], base = "decimal") => ({ base, format });
  await holds(number("#,#00"), ["12", ["-1,234,567", "-1234567"]], ["1", "1234", "12,34", "12,34,567", "12.5", ",123"]);
  await holds(number("#,##,##0"), [["12,34,567", "1234567"]], ["1,234,567"]);
  await holds(number("0.0#"), ["10.5", "1.25"], ["1", "1.", ".5", "1.255", "1,000.5", "1.5E1"]);
  await holds(number("#.#"), [[".5", "0.5"]], ["-", "."]);
  await holds(number("0.0##,###"), [["1.123,4", "1.1234"]], ["1.1234", "1.12,3", "1.123,"]);
  await holds(
    number("%000"),
    [
      ["%-123", "-1.23"],
      ["-%123", "-1.23"],
    ],
    ["123", "123%", "-%-123"],
  );
  await holds(number("0‰"), [["5‰", "0.005"]], ["5%"]);
  await holds(number("+0"), ["+1", "-1"], ["1"]);
  await holds(
    number("$0.00;($0.00)"),
    [
      ["($1.50)", "-1.50"],
      ["$1.50", "1.50"],
    ],
    ["1.50"],
  );
  await holds(
    number("0.0E+00", "double"),
    [["1.5E-03", "1.5e-03"], "NaN", "-INF"],
    ["1.5E03", "1.5E+3", "15.0E+03", "1.5"],
  );
  await holds(number("0.0E0"), [], ["1.5E3", "NaN"]);
  await holds(
    number({ groupChar: "," }),
    [
      ["1,23,4.5%", "12.345"],
      ["1,", "1"],
    ],
    ["1,,234", ",1", "1,,", "1E3"],
  );
  await holds(number({ groupChar: "," }, "integer"), [["200%", "2"]], ["50%", "1.0", "100.0%"]);
  await holds(number({ groupChar: "." }, "short"), [["1.234", "1234"]], ["40.000"]);
  await holds(number({ decimalChar: "," }), [["1,5", "1.5"]], ["1.5"]);
  for (const pattern of ["# ##0,00", "#,##0.00"])
    await holds(number({ pattern, groupChar: " ", decimalChar: "," }), [["1 234,50", "1234.50"]], ["1,234.50"]);
});

test("date, time and boolean formats", async () => {
  await holds({ base: "boolean", format: "Y|N" }, [["N", "false"]], ["y", "true"]);
  await holds({ base: "date", format: "dd.MM.yyyy" }, [["02.03.2015", "2015-03-02"]], ["2.3.2015", "31.04.2015"]);
  await holds({ base: "date", format: "M/d/yyyy" }, [["3/02/2015", "2015-03-02"]], ["3/2/15"]);
  await holds({ base: "time", format: "HH:mm:ss.SS" }, ["15:02:37.1", "15:02:37.14"], ["15:02:37.143", "15:02:37,1"]);
  await holds({ base: "time", format: "HH:mm:ss" }, [], ["15:02:37.1", "5:02:37"]);
  await holds(
    { base: "time", format: "HHmm X" },
    [
      ["1502 -08", "15:02:00-08:00"],
      ["1502 Z", "15:02:00Z"],
    ],
    ["1502", "1502 z"],
  );
  await holds(
    { base: "time", format: "HHmmxx" },
    [["1502-0030", "15:02:00-00:30"]],
    ["1502Z", "1502+05", "1502+05:30"],
  );
  await holds(
    { base: "dateTime", format: "yyyy-MM-ddTHH:mmXXX" },
    [["2015-03-15T15:02+05:30", "2015-03-15T15:02:00+05:30"]],
    ["2015-03-15T15:02+0530", "2015-03-15 15:02Z"],
  );
  await holds({ base: "dateTimeStamp", format: "yyyyMMdd HHmm" }, [], ["20150315 1502"]);
});

test("every date and time pattern that the Model requires, with every zone marker", async () => {
  const separated = [..."-/."].flatMap((by) =>
    ["dd MM", "d M", "MM dd", "M d"].map((two) => `${two} yyyy`.replaceAll(" ", by)),
  );
  const dates = ["yyyy-MM-dd", "yyyyMMdd", ...separated];
  const times = ["HH:mm:ss.SSS", "HH:mm:ss", "HHmmss", "HH:mm", "HHmm"];
  const joined = [...dates.map((date) => `${date} `), "yyyy-MM-ddT"].flatMap((date) =>
    times.map((time) => date + time),
  );
  const fields: Record<string, string> = {
    yyyy: "2015",
    MM: "03",
    M: "3",
    dd: "02",
    d: "2",
    HH: "15",
    mm: "04",
    ss: "00",
    SSS: "5",
  };
  const zones = { "": "", X: "-08", " XX": "-0800", XXX: "-08:00", " x": "-0800", xx: "-0800", " xxx": "-08:00" };
  for (const [base, patterns] of Object.entries({ date: dates, time: times, dateTime: joined })) {
    for (const pattern of patterns) {
      const text = pattern.replace(/([yMdHmsS])\1*/g, (field) => fields[field]!);
      const time = `15:04:00${pattern.endsWith("S") ? ".5" : ""}`;
      const lexical = base === "time" ? time : `2015-03-02${base === "date" ? "" : `T${time}`}`;
      for (const [marker, zone] of Object.entries(zones)) {
        const valid = [text + marker.replace(/x+/i, zone), lexical + (zone && "-08:00")];
        await holds({ base, format: pattern + marker }, [valid], marker.includes("X") ? [] : [`${text}Z`]);
      }
    }
  }
});

test("equal values have one key and one canonical form", async () => {
  const cases = [
    ["decimal", "+5.00", "5", "5.0"],
    ["integer", "007", "7", "7"],
    ["double", "1500", "15e2", "1.5E3"],
    ["dateTime", "2015-01-01T01:00:00.50+01:00", "2015-01-01T00:00:00.5Z", "2015-01-01T01:00:00.5+01:00"],
    ["duration", "P14MT36H", "P1Y2M1DT720M", "P1Y2M1DT12H"],
    ["hexBinary", "0f", "0F", "0F"],
  ] as const;
  for (const [base, one, other, canonical] of cases) {
    const [a, b] = [await literal(base, one), await literal(base, other)];
    assert.equal([a.key, a.canonical], [b.key, canonical]);
  }
  assert.is.not((await literal("time", "01:00:00")).key, (await literal("time", "01:00:00Z")).key);
  assert.is.not((await literal("long", "9007199254740993")).key, (await literal("long", "9007199254740992")).key);
});

test("lengths and bounds", async () => {
  const [length, range] = ["length_violation", "range_violation"];
  await holds({ base: "string", length: 2 }, ["😀é"], ["😀", "abc"], length);
  await holds({ base: "base64Binary", minLength: 2, maxLength: 3 }, ["YWI=", "YWJj"], ["YQ==", "YWJjZA=="], length);
  await holds({ base: "integer", maxInclusive: "9007199254740992" }, ["9007199254740992"], ["9007199254740993"], range);
  await holds({ base: "double", minExclusive: 0 }, ["1e-9", "INF"], ["0", "NaN"], range);
  await holds(
    { base: "date", format: "d/M/yyyy", maxExclusive: "2015-06-05" },
    [["4/6/2015", "2015-06-04"]],
    ["5/6/2015"],
    range,
  );
  await holds({ base: "gYear", minInclusive: -1000 }, ["-0999", "10000"], ["-1001"], range);
  await holds(
    { base: "dateTime", minInclusive: "2015-01-01T00:00:00Z" },
    ["2014-12-31T23:00:00-01:00", "2015-01-01T14:00:01"],
    ["2015-01-01T00:30:00+01:00", "2015-01-01T01:00:00"],
    range,
  );
  await holds({ base: "duration", maxInclusive: "P1M" }, ["P1M", "P27D", "-P1Y"], ["P30D", "P32D"], range);
});

test("facets that contradict each other or their datatype are errors", async () => {
  const cases: Datatype[] = [
    { base: "string", length: 5, minLength: 6 },
    { base: "string", length: 5, maxLength: 4 },
    { base: "string", minLength: 6, maxLength: 5 },
    { base: "integer", maxLength: 5 },
    { base: "string", minExclusive: 1 },
    { base: "boolean", maxInclusive: 1 },
    { base: "int", minInclusive: 1, minExclusive: 0 },
    { base: "int", maxInclusive: 1, maxExclusive: 2 },
    { base: "int", minInclusive: 10, maxInclusive: "9" },
    { base: "int", minInclusive: 1, maxExclusive: 1 },
    { base: "int", minExclusive: 1, maxInclusive: 1 },
    { base: "duration", minExclusive: "P1Y", maxExclusive: "P2D" },
  ];
  for (const datatype of cases) assert.equal([datatype, (await checkDatatype(datatype)).errors.length], [datatype, 1]);
  await parser({ base: "int", minInclusive: 1, maxInclusive: 1 });
  await parser({ base: "int", minExclusive: 1, maxExclusive: 1 });
});

test("a bad format or bound is ignored, with a warning", async () => {
  const cases = [
    ...["[", "0#", "0.#0", "#,,##0", "0.0.0", "0%%", "@@#", { groupChar: 1 }, { pattern: "[" }, 5].map((format) => ({
      base: "decimal",
      format,
    })),
    ...["YN", "a|b|c", { pattern: "Y|N" }].map((format) => ({ base: "boolean", format })),
    ...["HH:mm", "yyyy-MM", "yyyy-QQ-dd"].map((format) => ({ base: "date", format })),
    { base: "string", format: "(?i)a" },
    { base: "date", minInclusive: "soon" },
  ];
  for (const given of cases) {
    const { datatype, warnings, errors } = await checkDatatype(given as Datatype);
    assert.equal([given, datatype, warnings.length, errors], [given, { base: given.base }, 1, []]);
  }
});

test("a bound is not read by the format", async () => {
  const { datatype, warnings } = await checkDatatype({ base: "date", format: "d/M/yyyy", minInclusive: "5/6/2015" });
  assert.equal(datatype, { base: "date", format: "d/M/yyyy" });
  assert.match(warnings[0]!, "the format does not apply to bounds");
});

test("a regular expression is of the whole value, unless it has an anchor", async () => {
  const code = "pattern_violation";
  await holds({ base: "string", format: "[^0-9]{2}|x" }, ["at", "x"], ["bel"], code);
  await holds({ base: "anyURI", format: "^https:" }, ["https://a.example"], ["ftp://a.example"], code);
  await holds({ base: "duration", format: "P\\d+D" }, ["P1D"], ["P1Y"], code);
  await holds({ base: "string", format: "(?!0)(\\d)\\1" }, ["11"], ["00", "12"], code);
});

test("a regular expression means what it does in ECMAScript", async () => {
  const atoms = String.raw`a . \s \S \w \W \d \b [^a] [\s-] [\S] [^] [[:a] \u00e9 \x61 \p{L} \. \- \z (?:a|é) (?<n>a)`;
  const part = fc.tuple(fc.constantFrom(...atoms.split(" ")), fc.constantFrom("", "", "*", "?", "{2}"));
  const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aéz1.-[: \r\n\v\u00a0"), maxLength: 3 }), {
    minLength: 20,
  });
  const property = fc.asyncProperty(fc.array(part, { minLength: 1, maxLength: 2 }), texts, async (parts, texts) => {
    const format = `^${parts.flat().join("")}$`;
    fc.pre((await checkDatatype({ base: "string", format })).warnings.length === 0);
    const [matches, native] = [await formatMatcher(format), new RegExp(format, /\\[-z]/.test(format) ? "" : "u")];
    assert.equal(
      texts.map(matches),
      texts.map((text) => native.test(text)),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a regular expression cannot hang", async () => {
  const text = `${"a".repeat(100)}!`;
  await holds({ base: "string", format: "^(a+)+$" }, ["aaa"], [text], "pattern_violation");
  const matches = boundedMatcher(/^(?=a)(a+)+$/, 200);
  assert.equal([text, `a${text}`].map(matches), [undefined, undefined]);
});

test.run();
