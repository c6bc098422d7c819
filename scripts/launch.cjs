#!/usr/bin/env node
// Runs the bundle beside this file, with its code cache. V8 passes over a cache that another Node made.
"use strict";
const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");

const [filename, cache] = ["bundle.js", "bundle.cache"].map((ending) => __filename.replace(/js$/, ending));

// In a function of its own, so that the cache's bytes are freed while the command runs.
function compile() {
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  return new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext();
}

compile()(require, filename, (name) => import(name));
