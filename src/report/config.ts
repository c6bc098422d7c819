import { jsonText } from "./escape.js";

const WIDTH = 120;

/** A value as a TypeScript literal: on one line if it has no more than `room` characters, and else an item a line. */
function literal(value: unknown, indent: string, room: number): string {
  if (typeof value !== "object" || value === null) return jsonText(value).trimEnd();
  const list = Array.isArray(value);
  const inner = `${indent}  `;
  const items = (width: number): string[] =>
    Object.entries(value).map(([key, item]) => {
      const label = list ? "" : `${/^[A-Za-z_]\w*$/.test(key) ? key : jsonText(key).trimEnd()}: `;
      return label + literal(item, inner, width - inner.length - label.length - 1);
    });
  const line = list ? `[${items(Infinity).join(", ")}]` : `{ ${items(Infinity).join(", ")} }`;
  if (line.length <= room) return line;
  const lines = items(WIDTH).map((item) => `${inner}${item},\n`);
  return `${list ? "[" : "{"}\n${lines.join("")}${indent}${list ? "]" : "}"}`;
}

/** The text of a `flat.config.ts`. */
export function configText(config: object): string {
  return `import { defineConfig } from "flat-contracts";\n\nexport default defineConfig(${literal(config, "", 0)});\n`;
}
