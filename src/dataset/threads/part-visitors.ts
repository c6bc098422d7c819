import type { DigestPartRequest } from "../../rules/guards/digest.js";
import type { RulesPartRequest } from "../../rules/row-checker.js";
import type { PartVisitor } from "../../stats/visitor.js";
import type { RangesRequest } from "../profile/ranges.js";
import type { TextsRequest } from "../profile/texts.js";

/** Makes, in whichever thread, the visitor that a part asks for. A thread that only counts never loads the rules. */
export async function partVisitorFor(given: unknown): Promise<PartVisitor> {
  const request = given as RulesPartRequest | DigestPartRequest | TextsRequest | RangesRequest;
  if (request.kind === "texts") return new (await import("../profile/texts.js")).TextFinder(request);
  if (request.kind === "ranges") return new (await import("../profile/ranges.js")).RangeFinder(request);
  if (request.kind === "rules") return (await import("../../rules/row-checker.js")).RowChecker.forPart(request);
  return (await import("../../rules/guards/digest.js")).Digester.forPart(request);
}
