#!/usr/bin/env node
// The entry of .pre-commit-hooks.yaml. The first run installs and builds in pre-commit's own clone of this repository.
import { spawnSync } from "node:child_process";
import { BIN, buildIfNeeded, installIfNeeded } from "./setup.js";

installIfNeeded();
buildIfNeeded();

const args = [BIN, "check", "--staged", ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 2;
