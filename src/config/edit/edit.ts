import type { ColumnDeclaration } from "../../contract/declarations.js";

/** Where an option stands in a config. */
export type Owner = "top" | "defaults" | { dataset: string };

/** One addition to a config. None of them replaces what the config declares. */
export type ConfigEdit = {
  /** Written as a comment, where the syntax has comments. */
  reason?: string;
} & (
  | {
      /** Sets an option. An object of `guards` joins the guards that are on. */
      kind: "set";
      at: Owner;
      option: string;
      value: unknown;
    }
  | {
      /** Adds one entry to a list, such as `overrides`, `foreignKeys`, `checks`, `path` or `cover`. */
      kind: "append";
      at: Owner;
      option: string;
      value: unknown;
    }
  | {
      /** Sets fields in a column's override, or in a new one. Give both names of a column to match either. */
      kind: "column";
      dataset: string;
      column?: string;
      columnIndex?: number;
      set: ColumnDeclaration;
    }
  | {
      /** Adds a dataset. Later edits may set its other options, each with a reason of its own. */
      kind: "dataset";
      name: string;
      value: { path: string | readonly string[] } & Record<string, unknown>;
    }
);
