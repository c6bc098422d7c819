import { plainValue } from "../../contract/declared-values.js";
import type { Column, Contract } from "../../contract/document.js";
import { LATE_HOURS } from "../../values/named-formats.js";
import { declared, fieldName } from "./columns.js";
import type { ExportContext } from "./target.js";

/** Whether a time column's formats, range or enum go past 23:59:59. */
export function hasLateHours({ type, formats = [], minimum, maximum, enum: members = [] }: Column): boolean {
  if (type !== "time") return false;
  const values = [minimum, maximum, ...members].flatMap((given) => plainValue(type, given ?? "") ?? []);
  return formats.includes(LATE_HOURS.id) || values.some((value) => value >= "24");
}

/** For a target whose times end at midnight: the contract with such columns as strings. */
export function withoutLateHours(contract: Contract, lose?: ExportContext["lose"]): Contract {
  if (!contract.columns.some(hasLateHours)) return contract;
  const columns = contract.columns.map((column): Column => {
    if (!hasLateHours(column)) return column;
    const rules = declared(column, "minimum", "maximum", "enum");
    const without = rules.length > 0 ? ` with no ${rules.join(" or ")}` : "";
    lose?.(`it is a string${without}, since its hours go past 23`, fieldName(column));
    return { ...column, type: "string", formats: undefined, minimum: undefined, maximum: undefined, enum: undefined };
  });
  return { ...contract, columns };
}
