// Usage: node warm-cache.cjs ARGS. Runs `flat ARGS`, and then saves the code cache, which now has every function that ran.
"use strict";
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__filename, "..", "..", "dist", "cli", "bin.bundle.js");
const script = new Script(readFileSync(filename, "utf8"), { filename });
process.on("exit", () => writeFileSync(filename.replace(/js$/, "cache"), script.createCachedData()));
script.runInThisContext()(require("node:module").createRequire(filename), filename, (name) => import(name));
