#!/usr/bin/env node
// Runs the bundle beside this file, with its code cache. V8 passes over a cache that another Node made.
"use strict";
const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");

const [filename, cache] = ["bundle.js", "bundle.cache"].map((ending) => __filename.replace(/js$/, ending));
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const bundle = new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext();
bundle(require, filename, (name) => import(name));
