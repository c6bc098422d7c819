import type { DigestPartRequest } from "../../rules/guards/digest.js";
import type { RulesPartRequest } from "../../rules/row-checker.js";
import type { PartVisitor } from "../../stats/visitor.js";

/** Makes, in whichever thread, the visitor that a part asks for. A thread that only counts never loads the rules. */
export async function partVisitorFor(given: unknown): Promise<PartVisitor> {
  const request = given as RulesPartRequest | DigestPartRequest;
  if (request.kind === "rules") return (await import("../../rules/row-checker.js")).RowChecker.forPart(request);
  return (await import("../../rules/guards/digest.js")).Digester.forPart(request);
}
