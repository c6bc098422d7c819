// A dataset's paths, applied to names that are not on disk.
import picomatch from "picomatch";
import { readingsOf } from "../config/backslashes.js";
import { isGlob, pathFrom } from "./files.js";

/** Tells which paths, from the project's root, are a dataset's files. */
export function fileTest(root: string, given: readonly string[]): (file: string) => boolean {
  const paths = given.flatMap(readingsOf);
  const ignore = ["**/node_modules/**", ...paths.filter((path) => path.startsWith("!")).map((path) => path.slice(1))];
  const wanted = paths.filter((path) => !path.startsWith("!"));
  const literal = new Set(wanted.map((path) => pathFrom(root, path)));
  const matches = picomatch(wanted.filter(isGlob), { ignore });
  return (file) => literal.has(file) || matches(file);
}

/** The files and folders, from the project's root, in which a dataset's files can be. */
export function placesOf(root: string, paths: readonly string[]): string[] {
  const places = paths
    .filter((path) => !path.startsWith("!"))
    .flatMap(readingsOf)
    .flatMap((path) => (isGlob(path) ? [path, picomatch.scan(path, { unescape: true }).base] : [path]));
  return [...new Set(places.map((path) => pathFrom(root, path) || "."))];
}
