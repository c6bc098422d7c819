// Converts between paths in the project and paths in its repository.
import { posix } from "node:path";
import type { Project } from "../config/project.js";
import { pathFrom } from "../dataset/files.js";
import type { Repository } from "../git/repository.js";

/** Converts a path relative to the project's root into one relative to the repository's. */
export function inRepository(project: Project, repository: Repository, path: string): string {
  return posix.join(repository.prefix, pathFrom(project.root, path)).replace(/\/$/, "");
}

/** The inverse of `inRepository`. */
export function inProject(repository: Repository, path: string): string {
  return posix.relative(`/${repository.prefix}`, `/${path}`);
}

/** Like `inRepository`, for several paths. Those outside the repository are left out. */
export function placesInRepository(project: Project, repository: Repository, paths: readonly string[]): string[] {
  const places = paths.map((path) => inRepository(project, repository, path));
  return [...new Set(places)].filter((place) => !/^\.\.(\/|$)/.test(place));
}
