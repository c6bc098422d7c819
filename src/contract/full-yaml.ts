import * as yaml from "yaml";

/**
 * The YAML library. It is behind a function so that the command line can load it when it is first needed: its bundle
 * replaces this file (see scripts/bundle.js). The library imports it outright, which a user's bundler can follow.
 */
export function yamlLibrary(): typeof yaml {
  return yaml;
}
