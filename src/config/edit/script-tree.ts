// Finds the config's literals in TypeScript, JavaScript and JSON, which is a JavaScript expression.
import { Parser, parseExpressionAt, type AnyNode, type Program, type Property } from "acorn";
import { isRecord } from "../mistakes.js";
import type { Member, Value } from "./tree.js";

const OPTIONS = { ecmaVersion: "latest", sourceType: "module", locations: true, preserveParens: true } as const;
const WRAPPERS = ["ParenthesizedExpression", "TSAsExpression", "TSSatisfiesExpression", "TSTypeAssertion"];

/** The values of the constants that are used once, by name. Editing one of them changes nothing else. */
type Constants = ReadonlyMap<string, AnyNode>;

function keyOf({ key }: Property): string {
  return key.type === "Identifier" ? key.name : String((key as { value?: unknown }).value);
}

function valueOf(node: AnyNode, constants: Constants): Value {
  const { start, end } = node;
  const dynamic = (why: string): Value => ({ kind: "dynamic", start, end, why });
  const member = (key: string, whole: AnyNode, value: AnyNode): Member => ({
    key,
    start: whole.start,
    end: whole.end,
    value: valueOf(value, constants),
  });
  if (WRAPPERS.includes(node.type)) return valueOf((node as { expression: AnyNode }).expression, constants);
  switch (node.type) {
    case "Literal":
      return { kind: "scalar", start, end };
    case "Identifier": {
      const constant = constants.get(node.name);
      return constant ? valueOf(constant, constants) : dynamic("is a shared or imported constant");
    }
    case "CallExpression":
      return node.callee.type === "Identifier" && node.callee.name === "defineConfig" && node.arguments[0]
        ? valueOf(node.arguments[0], constants)
        : dynamic("is computed");
    case "ArrayExpression": {
      if (node.elements.some((each) => !each || each.type === "SpreadElement")) return dynamic("has a spread");
      const members = node.elements.map((each, at) => member(String(at), each!, each!));
      return { kind: "list", start, end, members, block: false };
    }
    case "ObjectExpression": {
      const properties = node.properties.filter((each): each is Property => each.type === "Property");
      if (properties.length < node.properties.length) return dynamic("has a spread");
      if (properties.some(({ computed }) => computed)) return dynamic("has a computed key");
      const members = properties.map((each) => member(keyOf(each), each, each.value));
      return { kind: "object", start, end, members, block: false };
    }
    default:
      return dynamic("is computed");
  }
}

/** Each use of a name in the code. A property's key is none. */
function namesIn(node: unknown): string[] {
  if (Array.isArray(node)) return node.flatMap(namesIn);
  if (!isRecord(node)) return [];
  if (node.type === "Identifier") return [String(node.name)];
  return Object.entries(node).flatMap(([field, part]) =>
    field === "loc" || ((field === "key" || field === "property") && !node.computed) ? [] : namesIn(part),
  );
}

function constantsOf({ body }: Program): Constants {
  const names = namesIn(body);
  const declarators = body.flatMap((each) =>
    each.type === "VariableDeclaration" && each.kind === "const" ? each.declarations : [],
  );
  return new Map(
    declarators.flatMap(({ id, init }) =>
      // One of the two is the declaration.
      id.type === "Identifier" && init && names.filter((name) => name === id.name).length === 2
        ? [[id.name, init] as const]
        : [],
    ),
  );
}

function exportedBy({ body }: Program, text: string): AnyNode | undefined {
  for (const statement of body) {
    if (statement.type === "ExportDefaultDeclaration") return statement.declaration;
    if (statement.type !== "ExpressionStatement" || statement.expression.type !== "AssignmentExpression") continue;
    const { left, right } = statement.expression;
    if (text.slice(left.start, left.end) === "module.exports") return right;
  }
  return undefined;
}

export async function scriptTree(text: string): Promise<Value> {
  const { tsPlugin } = await import("@sveltejs/acorn-typescript");
  const unknown = (why: string): Value => ({ kind: "dynamic", start: 0, end: text.length, why });
  let program: Program;
  try {
    // Any script config may have types, since they are removed whatever its extension.
    program = Parser.extend(tsPlugin()).parse(text, OPTIONS);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return unknown("has syntax that cannot be edited");
  }
  const exported = exportedBy(program, text);
  return exported ? valueOf(exported, constantsOf(program)) : unknown("is not written after `export default`");
}

export function jsonTree(text: string): Value {
  return valueOf(parseExpressionAt(text, 0, OPTIONS), new Map());
}
