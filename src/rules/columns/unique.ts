import * as z from "zod";
import { labelOf } from "../../contract/document.js";
import type { ColumnRule } from "../rule.js";

const options = {
  /** Whether no two rows may have the same value. Nulls are exempt. */
  unique: z.boolean().optional(),
};

export const uniqueRule: ColumnRule<typeof options> = {
  place: "column",
  options,
  fields: options,
  needsOneFormat: (column) => column.unique === true,
  check: (column, context) => (column.unique ? context.uniqueCheck([labelOf(column)]) : undefined),
  compare: () => "incompatible",
};
