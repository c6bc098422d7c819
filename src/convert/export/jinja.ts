import { escaped } from "../../findings/visible.js";

/** Text that dbt would change: Jinja, calls that it wraps in braces itself, and characters that YAML 1.1 forbids. */
const NEEDS_ESCAPE =
  /\{[{%#]|[}%#]\}|^\s*(?:env_var|ref|var|source|doc)\s*\(|(?![\t\n])[\p{Cc}\u2028\u2029\ufffe\uffff]|\n$/u;

export function jinjaString(value: string): string {
  return `'${value.replace(/['\\{}\p{Cc}\u2028\u2029\ufffe\uffff]/gu, escaped)}'`;
}

/** Escapes text so that dbt renders it unchanged. */
export function escapeJinja(value: string): string {
  return NEEDS_ESCAPE.test(value) ? `{{ ${jinjaString(value)} }}` : value;
}
