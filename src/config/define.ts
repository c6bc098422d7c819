import type { ParsedConfig } from "./schema.js";

/** Lets a config use lists that were declared `as const`. */
type DeepReadonly<T> = { readonly [Key in keyof T]: DeepReadonly<T[Key]> };

/** What `flat.config.ts` exports. */
export type Config = DeepReadonly<ParsedConfig>;

/** Gives a config its types in the editor. The config is checked when it is loaded. */
export function defineConfig(config: Config): Config {
  return config;
}
