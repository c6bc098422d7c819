import * as z from "zod";
import { plainValue, type DeclarationProblem } from "../../contract/declared-values.js";
import { isUndecided } from "../../contract/document.js";
import { listed } from "../../findings/words.js";
import { cellCheck } from "./cell-check.js";
import { listDirection } from "../direction.js";
import { rivalCheck } from "./rival-check.js";
import type { ColumnRule, RowCheck } from "../rule.js";

const MEMBERS_LISTED = 8;

const memberSchema = z.union([z.string(), z.number(), z.boolean()], "a string, a number, true or false");

const options = {
  /** The only values allowed. */
  enum: z.array(memberSchema).min(1).optional(),
};

export const enumRule: ColumnRule<typeof options> = {
  place: "column",
  options,
  fields: { enum: z.array(z.union([z.string(), z.number(), z.boolean()])).optional() },

  problems({ type, enum: members = [] }): DeclarationProblem[] {
    const unfit = members.filter((member) => type && plainValue(type, member) === undefined);
    const problem = `is not of the type ${type}, in its plain spelling`;
    return unfit.map((member) => ({ field: "enum", message: `${JSON.stringify(member)} ${problem}` }));
  },

  check(column, context): RowCheck | undefined {
    const { type, enum: members } = column;
    if (!members) return undefined;
    const values = new Set(members.map((member) => plainValue(type, member)));
    // A member may also be given as the file writes it, such as "Y" in a column that is inferred to be boolean.
    const texts = new Set(members.map(String));
    // Numeric members compare by value even after one stray word has turned the column into strings.
    const numbers =
      type === "string" && !column.overrides?.type && members.every((member) => typeof member === "number")
        ? new Set(members.map((member) => plainValue("number", member)))
        : undefined;
    const shown = members.map((member) => JSON.stringify(member));
    return (isUndecided(column) ? rivalCheck : cellCheck)(column, context, {
      code: "enum_violation",
      constraints: ["enum"],
      failure: `not among ${listed(shown, MEMBERS_LISTED)}`,
      holds: (text, value) =>
        values.has(value) ||
        texts.has(text) ||
        (!!numbers && !/^0\d/.test(text) && numbers.has(plainValue("number", text))),
    });
  },

  compare: (before, after) => listDirection(before.enum!.map(String), after.enum!.map(String)),
};
