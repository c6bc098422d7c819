export type CodeKind = "change" | "evidence" | "violation" | "setup" | "issue";

export interface CodeEntry {
  kind: CodeKind;
  /** What it means. */
  meaning: string;
  /** How to settle it. */
  remedy: string;
}

const entry = (kind: CodeKind, meaning: string, remedy: string): CodeEntry => ({ kind, meaning, remedy });
const OR_GENERATE = "or run `flat generate` and commit the contract.";
const FROM_CONFIG = "Undo the edit to the config, or run `flat generate` and commit the contract.";

// prettier-ignore
/** Every code of a finding or of a contract's issue. `flat explain`, SARIF rules and docs/codes.md come from here. */
export const CODES = {
  dataset_added: entry("change", "A dataset has a contract that it did not have before.", "Commit the contract."),
  dataset_removed: entry("change", "A dataset's contract is gone.", "Restore the dataset in the config, or tell its readers."),
  column_added: entry("change", "The data has a column that the contract lacks.", `Remove it from the data, ${OR_GENERATE}`),
  column_removed: entry("change", "No file has a column of the contract any more.", `Restore it, declare \`optional: true\` for it, ${OR_GENERATE}`),
  column_renamed: entry("change", "A column has a new name or header. Renames are recognised by name, position and type.", `Restore the header, keep the old name with an override's \`name\`, ${OR_GENERATE}`),
  column_moved: entry("change", "A column changed places with others. Columns that only shifted are not reported.", `Restore the order, ${OR_GENERATE}`),
  type_changed: entry("change", "A column has another type, mostly because some values no longer fit the old one.", `Fix the values, list words for "missing" in \`nullTokens\`, ${OR_GENERATE}`),
  format_changed: entry("change", "A column spells its dates, numbers or booleans in a new way.", `Fix the values, ${OR_GENERATE}`),
  nullable_changed: entry("change", "A column gained nulls, or is no longer allowed any.", `Fill in the values, ${OR_GENERATE}`),
  optional_changed: entry("change", "A column may now be absent from a file, or no longer may.", `Add it to the files that lack it, ${OR_GENERATE}`),
  constraint_changed: entry("change", "A declared length, range, pattern, enum or `unique` changed.", FROM_CONFIG),
  key_changed: entry("change", "A primary, unique or foreign key was added, changed or removed.", FROM_CONFIG),
  check_changed: entry("change", "A check, a guard or `expectColumns` was added, changed or removed, or a rule has another `level` or `tolerate`.", FROM_CONFIG),
  dialect_changed: entry("change", "The files are laid out differently (delimiter, quote, encoding, header, title lines), or have a new kind of irregular row.", `Save the data as before, ${OR_GENERATE}`),
  null_policy_changed: entry("change", "`nullTokens` or `nullEmpty` changed.", FROM_CONFIG),
  override_changed: entry("change", "An override or its reason changed, with no effect on the column's other terms.", FROM_CONFIG),
  metadata_changed: entry("change", "A description, the owner, the path, `match`, `protect`, or the contract's file name or `schemaStyle` changed.", FROM_CONFIG),
  issue_appeared: entry("evidence", "The data shows an issue that the contract does not record.", "Nothing is needed. `flat generate --refresh` records it."),
  issue_resolved: entry("evidence", "The data no longer shows an issue that the contract records.", "Nothing is needed. `flat generate --refresh` drops it."),
  could_tighten: entry("evidence", "Today's data would allow a narrower term than the contract has.", "Nothing is needed. `flat generate DATASET --tighten` narrows every such term, and with `--column COLUMN` those of one column."),
  tolerance_unused: entry("evidence", "Fewer rows fail a rule than its `tolerate` allows, so new bad rows could pass.", "Lower or remove `tolerate`."),
  data_row_skipped: entry("evidence", "`skipFooterRows` or `skipRowsAfterHeader` leaves out a row that fits the table, so that row goes unchecked.", "Lower or remove the option, or restore the rows that it was meant for."),
  empty_file_skipped: entry("evidence", "A file that a glob matches is empty, and was skipped. A dataset of only empty files is an error.", "Nothing is needed if the part has no rows. Otherwise check the step that writes it."),
  missing_column: entry("violation", "A file lacks a column that is required.", "Restore the column, or take it out of the keys and overrides that name it."),
  unexpected_column: entry("violation", "A file has a column that the contract lacks, or has one out of place under `match: \"position\"` or `expectColumns: \"in order\"`.", "Remove or move the column. If it is here to stay, put the file under the dataset's `path`, give the column an override if the dataset has `expectColumns`, and run `flat generate`."),
  type_mismatch: entry("violation", "Values are not of the column's type, in one of its formats.", "Fix the values, list words for \"missing\" in `nullTokens`, or change the declared `type` or `formats`."),
  null_not_allowed: entry("violation", "A column that is not nullable, or is part of the primary key, has nulls.", "Fill in the values, or change the declaration."),
  length_violation: entry("violation", "Values are shorter or longer than `length`, counted in code points.", "Fix the values, or change `length`."),
  range_violation: entry("violation", "Values are below `minimum` or above `maximum`.", "Fix the values, or change the bounds."),
  pattern_violation: entry("violation", "Values do not match `pattern` as a whole.", "Fix the values, or change `pattern`."),
  enum_violation: entry("violation", "Values are not listed in `enum`.", "Fix the values, or add them to `enum`."),
  duplicate_key: entry("violation", "Rows repeat a primary key, a unique key or a `unique` column. Values compare by type.", "Remove or correct the repeated rows."),
  foreign_key_violation: entry("violation", "Rows refer to a key that the other dataset does not have.", "Correct the rows, or add the missing ones to the other dataset."),
  check_violation: entry("violation", "One of `checks` is false, for some rows or for the dataset as a whole.", "Fix the rows, or change the check."),
  ragged_row: entry("violation", "Rows have fewer or more cells than the table has columns. Where the contract tolerates such rows, it is an error only if their cells no longer fit their columns; other long rows are a warning.", "Look for a delimiter inside an unquoted cell, or a lost cell."),
  guard_tripped: entry("violation", "The data differs from its earlier version in Git in a way that is seldom meant, such as lost rows or a column gone blank.", "Fix the data. If the change is intended, run `flat accept ID --reason \"why\"` and commit the file that it writes."),
  malformed_csv: entry("violation", "A file cannot be read as a table, or not as the one that the contract describes. It is a warning when only some values cannot be read: formulas with no saved value, or a JSON key that is repeated.", "Mend the file as the finding says, or set the reading option that it names."),
  file_missing: entry("violation", "A path does not exist, or a glob matches nothing or a dangling link.", "Correct `path`, which is relative to the config file, or fetch the data."),
  file_uncovered: entry("setup", "A table is in no dataset, so nothing checks it. It is an error under `cover`; with no `cover`, a table beside a dataset's files is a note.", "Run `flat add PATH`, or exclude the file with `!` in `cover`."),
  contract_missing: entry("setup", "A dataset has no contract yet.", "Run `flat generate` and commit the contract."),
  contract_orphaned: entry("setup", "A contract belongs to no dataset of the config.", "Restore the dataset, or run `flat generate` to delete the contract."),
  contract_invalid: entry("setup", "A contract is damaged, has conflict markers, or comes from a newer version of this tool.", "Restore it from Git, upgrade, or write it afresh with `flat generate DATASET --reset`."),
  override_stranded: entry("setup", "The data lost the header that an override names, or another header moved into its `columnIndex`.", "Point the override at the new header, or remove it."),
  check_inapplicable: entry("setup", "A column's type has drifted to one that a check cannot work on, so `generate` did not write the contract.", "Fix the values, declare the column's `type`, or change the check."),
  export_stale: entry("setup", "A file of a dataset's `exports` is missing or behind its contract, or another file is in its place.", "Run `flat generate` and commit the file. One that this tool did not write has to be moved first."),
  guards_unchecked: entry("setup", "The guards had no earlier version to hold the data against: it is new, is not in Git, cannot be read, or is missing from this clone.", "Commit the data, or run the command that the finding gives to fetch the earlier version."),
  foreign_key_unchecked: entry("setup", "`flat validate` had no way to read the dataset that a foreign key refers to.", "Use `--dataset` in place of `--schema`, so that the config can name the other dataset's files."),
  csvw_metadata: entry("setup", "CSVW metadata breaks a rule of the W3C vocabulary (an error), has a value that is ignored (a warning), or cannot be read.", "Correct the property that the finding names."),
  csvw_incompatible: entry("violation", "A file's header does not match the columns of its CSVW metadata.", "Correct the header, or the columns' `titles` and `name`."),
  csvw_unsupported: entry("setup", "The CSVW metadata of a dataset says something that a contract cannot express, so `check` does not enforce it.", "Also run `flat csvw validate`, or declare the nearest thing in an override."),
  mixed_type_evidence: entry("issue", "A column has values of several types, and took the widest.", "Fix the odd values, or declare `type`."),
  type_widened: entry("issue", "A column has dates and datetimes, and became datetime.", "Nothing is needed. Declare `type` to choose."),
  temporal_conflict_widened_to_string: entry("issue", "A column has dates or times beside other values, and became string.", "Fix the odd values, or declare `type` and `formats`."),
  all_null_column: entry("issue", "A column has no values, so its type is unknown until some arrive.", "Declare `type`, or wait for values."),
  no_rows_profiled: entry("issue", "The data has a header and no rows.", "Declare each `type`, or wait for rows."),
  override_applied: entry("issue", "An override set fields of a column.", "Nothing is needed."),
  override_conflicts_with_profile: entry("issue", "An override differs from what the data alone would give. The override wins.", "Nothing is needed if that is intended; say why in the override's `reason`."),
  leading_zeros: entry("issue", "A column of digits has leading zeros, so it is kept as string.", "Declare `type: \"string\"` to confirm it, or `type: \"integer\"` if the zeros are padding."),
  ambiguous_date_order: entry("issue", "Every date fits both day first and month first.", "Declare `formats`, or wait for a date that decides."),
  ambiguous_number_format: entry("issue", "Every number fits both a decimal comma and a decimal point, or its commas may separate a list.", "Declare `formats` or `type`, or wait for a number that decides."),
  possible_null_token: entry("issue", "A well-known word for \"missing\" keeps a column from having a narrower type.", "List the word in `nullTokens`."),
  large_integers: entry("issue", "An integer column has values of 16 digits or more, which a double, or from 19 a 64-bit integer, may not hold.", "Nothing is needed: exports choose a type that holds them. Declare `type: \"string\"` if they are codes."),
  possible_total_row: entry("issue", "One cell of the first column is a word such as Total, so its row may sum up the others.", "Set `skipFooterRows`, or declare the column's `type` if the row is data."),
  extra_header_rows: entry("issue", "Rows directly below the header hold more names, units or totals, and are read as data.", "Set the option that the issue names, or `skipRowsAfterHeader: 0` if they are data."),
  footer_rows: entry("issue", "The last rows hold totals, notes, a legend or an end marker, and are read as data.", "Set `skipFooterRows` as the issue says, or to 0 if they are data."),
  second_table: entry("issue", "A file holds another table, whose lines are read as rows of the first, or skipped as titles.", "Give each table a file of its own, or leave the second unchecked with `skipFooterRows`."),
  ragged_rows: entry("issue", "Some rows have fewer or more cells than the table has columns.", "Fix the rows, or refuse them with `mode: \"strict\"`."),
  duplicate_header: entry("issue", "A header occurs more than once; the later columns got a numbered name.", "Name the column with an override by `columnIndex`."),
  blank_header: entry("issue", "A column has no header text, and got a numbered name.", "Name the column with an override by `columnIndex`."),
  header_uncertain: entry("issue", "It is not certain whether the first row is a header.", "Set `hasHeader`."),
  preamble_skipped: entry("issue", "Lines above the table were taken for a title, and skipped.", "Nothing is needed, and their number may change. Set `skipRows` to fix it, or to 0 if they are data."),
  encoding_guessed: entry("issue", "The data is not UTF-8 or UTF-16, so its code page is a guess.", "Set `encoding`, or save the data as UTF-8."),
  invalid_bytes: entry("issue", "Some bytes are not valid in the data's encoding, and `invalidBytes: \"replace\"` read them as U+FFFD.", "Repair the data, and then remove `invalidBytes`."),
  encoding_suspect: entry("issue", "The config names a code page, but the data is valid UTF-8, so its text is probably garbled.", "Correct or remove `encoding`."),
  profile_truncated: entry("issue", "The profile stopped after `maxErrors` bad rows, so it covers only part of the file.", "Fix the rows, or raise `maxErrors`."),
} satisfies Record<string, CodeEntry>;

export type Code = keyof typeof CODES;

export function isCode(text: string): text is Code {
  return Object.hasOwn(CODES, text);
}
