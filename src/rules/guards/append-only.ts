import * as z from "zod";
import type { Guard } from "./guard.js";

const options = {
  /** Trips when a row was removed or changed. Default: false. */
  appendOnly: z.boolean().optional(),
};

export const appendOnlyGuard: Guard<typeof options> = {
  options,
  usual: false,
  reportedBy: [],
  followsFrom: ["rowLoss", "nullRise", "collapsedColumn", "rewrittenColumn"],
};
