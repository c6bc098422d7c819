import { FileError } from "../../findings/errors.js";
import type { Loader, Tell } from "../model.js";

export interface ReadOptions {
  loader: Loader;
  tell: Tell;
  /** Allows any column name, a missing `@context` or `url`, and a bare schema. */
  lenient?: boolean;
}

/** One metadata document, and its context. */
export interface Scope extends ReadOptions {
  /** Where it really came from, whatever its `@base` says. */
  url: string;
  base: string;
  language?: string;
  /** The schemas and dialects read by URL so far, so that a shared one gives its warnings once. */
  linked: Map<string, unknown>;
}

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A short text for a metadata value, to use in a message. */
export function shown(value: unknown): string {
  if (isObject(value)) return "an object";
  if (Array.isArray(value)) return value.length > 0 ? "an array" : "an empty array";
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** A property of a document, such as `tables[0].dialect.trim`. */
export class Place {
  constructor(
    readonly scope: Scope,
    readonly path: string = "",
  ) {}

  at(key: string | number): Place {
    const plain = typeof key === "string" && /^[\w@:-]{1,80}$/.test(key);
    return new Place(this.scope, this.path + (plain ? `${this.path && "."}${key}` : `[${shown(key)}]`));
  }

  /** `problem` continues a sentence that starts with the property's path: "is 3, so it is ignored". */
  warn(problem: string, hint: string): undefined {
    const { file, message } = this.say(problem);
    this.scope.tell({ code: "csvw_metadata", level: "warning", message, hint, locations: [{ file }] });
    return undefined;
  }

  fail(problem: string, hint: string): never {
    throw new FileError({ code: "csvw_metadata", ...this.say(problem), hint });
  }

  private say(problem: string): { file: string; message: string } {
    const file = this.scope.loader.nameOf(this.scope.url);
    return { file, message: `${file}${this.path && `: ${this.path}`} ${problem}${/[.?]$/.test(problem) ? "" : "."}` };
  }
}
