import type { ColumnDeclaration } from "../contract/declarations.js";
import { isUndecided, type Column, type Contract } from "../contract/document.js";
import { fitTest } from "../contract/fit.js";
import type { Draft } from "../contract/infer/draft.js";
import { firstNativeMismatch, nativeMismatch } from "../contract/natives.js";
import { fitsTerm, SOURCE_TERMS, termValues } from "../contract/source.js";
import { same } from "../contract/text.js";
import type { Code } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
import { nearest } from "../findings/nearest.js";
import { sumTallies, type Tally } from "../findings/tally.js";
import { digits, listed, plural, quoted } from "../findings/words.js";
import { isJson } from "../input/options.js";
import { mismatchHint, mismatchSentence, type Advice } from "../rules/mismatch.js";
import { headerLines, repeatedHeaders, type Wording } from "../rules/structure.js";
import { rowName } from "../rules/violation.js";
import type { MergedColumn } from "../stats/merge.js";
import { conventionsOf, formatsOf } from "../values/format.js";
import type { Change } from "./change.js";

type Cause = Pick<Finding, "detail" | "count" | "locations"> & Advice;

/** The field of an override that can be behind each change. */
const FIELDS: Partial<Record<Code, keyof ColumnDeclaration>> = {
  type_changed: "type",
  format_changed: "formats",
  nullable_changed: "nullable",
  optional_changed: "optional",
  column_renamed: "name",
};

function typeOrFormatCause(
  change: Change,
  before: Column,
  after: Column,
  cells: MergedColumn,
  draft: Draft,
  { examples, place }: Wording,
): Cause {
  const total = sumTallies(cells.classes, 0).count;
  if (before.type === after.type && before.native !== after.native && !before.provisional) {
    const locations = draft.files.flatMap((file, at) => {
      const place = cells.places[at]!;
      return isJson(file.source.format) && nativeMismatch(before, file, place)
        ? firstNativeMismatch(before, file, place)
        : [];
    });
    if (locations.length === 0) return {};
    const detail = `The first value that does not fit is at ${rowName(draft.contract, locations[0]!, true)}`;
    return { detail, locations: locations.slice(0, examples) };
  }
  if (before.provisional && total > 0)
    return { ...sumTallies(cells.classes, examples), detail: "Its first values arrived" };
  const fittedBefore = fitTest(before);
  // A cell that the new terms refuse too is a violation, and caused no change.
  const fitsNow = fitTest(after);
  let mismatched = cells.classes.filter(({ cellClass }) => !fittedBefore(cellClass) && fitsNow(cellClass));
  // Cells that needed only a new format are not why the type changed.
  const ofOtherType = mismatched.filter(
    ({ cellClass }) => cellClass.mark === "zeros" || !cellClass.readings.some(({ type }) => type === before.type),
  );
  if (change.code === "type_changed" && ofOtherType.length > 0) mismatched = ofOtherType;
  if (mismatched.length === 0 && isUndecided(before)) {
    const conventions = conventionsOf(formatsOf(before.type, before.formats));
    const rivals = conventions.map((convention) => fitTest(before, convention));
    const deciding = cells.classes.filter(({ cellClass }) => !rivals.every((fits) => fits(cellClass)));
    const contradiction = "Some values fit only one of its rival readings, and some only the other";
    const detail = after.type === "string" ? contradiction : change.detail;
    if (deciding.length > 0) return { ...sumTallies(deciding, examples), detail };
  }
  if (mismatched.length === 0)
    return draft.afresh ? { detail: "Inferred afresh, because a reading or null option changed" } : {};

  const tally = sumTallies(mismatched, examples);
  const share = `${digits(tally.count)} of ${plural(total, "value")}`;
  if (change.code === "format_changed") {
    const detail = `${share} ${tally.count === 1 ? "fits" : "fit"} no format of the contract`;
    // `NaN` may be meant as a null, and padding as nothing.
    const avoidable = mismatched.filter(({ cellClass }) => cellClass.mark === "token" || cellClass.mark === "padded");
    const advice = mismatchHint(before, avoidable, draft.contract.profile.null_tokens, place);
    return {
      ...tally,
      ...advice,
      detail: isUndecided(after) && change.detail ? `${detail}. ${change.detail}` : detail,
    };
  }
  const zeros = mismatched.every(({ cellClass }) => cellClass.mark === "zeros");
  const words = mismatched.every(
    ({ cellClass }) => cellClass.readings.length === 0 && (cellClass.mark ?? "blank") === "blank",
  );
  return {
    ...tally,
    detail: zeros
      ? `${share} ${tally.count === 1 ? "has" : "have"} leading zeros`
      : mismatchSentence(before, tally.count, total),
    hint: words ? `Fix the values or, if they mean missing, list them in nullTokens of ${place}.` : undefined,
    ...mismatchHint(before, mismatched, draft.contract.profile.null_tokens, place),
  };
}

function dialectCause(change: Change, previous: Contract, { files }: Draft, examples: number): Cause {
  const total = files.reduce((sum, file) => sum + file.rows + file.repeatedHeaders.count, 0);
  const { effect } = change;
  const rows = (tally: Tally): Cause => {
    const share = `${digits(tally.count)} of ${plural(total, "row")}`;
    return tally.count === 0 ? {} : { ...tally, detail: effect ? `${share}. ${effect}` : share };
  };
  const term = Object.keys(change.to as object)[0];
  if (term === "short_rows" || term === "long_rows") {
    const tallies = files.map((file) => (term === "short_rows" ? file.short : file.long));
    const cause = rows(sumTallies(tallies, examples));
    const hint = "Look for a delimiter inside a cell that is not quoted.";
    return term === "long_rows" && cause.count ? { ...cause, hint } : cause;
  }
  if (term === "repeated_header") return rows(repeatedHeaders(files, examples));
  const mismatched = files.filter((file) =>
    SOURCE_TERMS.some(([, each]) => !fitsTerm(file.source, each, termValues(previous.source, each))),
  );
  return mismatched.length > 0 ? headerLines(mismatched, examples) : {};
}

/** In a glob, a rename looks like one column that some files lack, and another that only they have. */
function similarHeaderHint({ header, presentIn, absentFrom }: MergedColumn): string | undefined {
  const usual = new Set(presentIn[0]?.header);
  const near = nearest(header ?? "", absentFrom[0]?.header?.filter((other) => !usual.has(other)) ?? []);
  const advice = "If that is the same column, give it one header in every file.";
  return near && `${absentFrom[0]!.file} has ${quoted(near)} instead. ${advice}`;
}

/** Why a change happened, from the data that caused it: how many values, and the first of them. */
export function causeOf(change: Change, previous: Contract, draft: Draft, wording: Wording): Cause {
  const { code, before, after } = change;
  const { examples } = wording;
  if (code === "dialect_changed") return dialectCause(change, previous, draft, examples);
  if (code === "column_removed") return { locations: headerLines(draft.files, examples).locations };
  const cells = after && draft.cells[after.index];
  if (!cells) return {};
  const field = FIELDS[code];
  if (field && !same(before?.overrides?.[field], after.overrides?.[field])) {
    if (after.overrides?.[field] === undefined) return { detail: "Its override was removed" };
    return { detail: `The config declares it${after.reason ? `: ${after.reason}` : ""}` };
  }
  const filesWithout = cells.absentFrom.map(({ file }) => file);
  const absence = `Absent from ${listed(filesWithout, 3)}`;
  switch (code) {
    case "type_changed":
    case "format_changed":
      return typeOrFormatCause(change, before!, after, cells, draft, wording);
    case "nullable_changed": {
      const nulls = sumTallies([cells.nulls, cells.missing], examples);
      const detail = `${digits(nulls.count)} of ${plural(after.provenance.rows_observed, "cell")} ${nulls.count === 1 ? "is" : "are"} null`;
      return after.nullable && nulls.count > 0 ? { ...nulls, detail } : {};
    }
    case "optional_changed":
      if (!after.optional) return {};
      if (cells.absentFrom.length === 0 && cells.absent?.count)
        return { ...cells.absent, detail: `Absent from ${plural(cells.absent.count, "record")}` };
      return { ...headerLines(cells.absentFrom, examples), detail: absence, hint: similarHeaderHint(cells) };
    case "column_added":
    case "column_renamed":
    case "column_moved": {
      const { locations } = headerLines(cells.presentIn, examples);
      return code === "column_added" && cells.absentFrom.length > 0 ? { locations, detail: absence } : { locations };
    }
    default:
      return {};
  }
}
