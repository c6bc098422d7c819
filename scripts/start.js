// `npm start` checks this repository. `npm start -- ARGS` runs any command, in the folder where it was typed.
import { spawnSync } from "node:child_process";
import { BIN, buildIfNeeded, installIfNeeded, ROOT } from "./setup.js";

installIfNeeded();
buildIfNeeded();

const given = process.argv.slice(2);
const [args, cwd] = given.length > 0 ? [given, process.env.INIT_CWD] : [["check"], ROOT];
process.exitCode = spawnSync(process.execPath, [BIN, ...args], { cwd, stdio: "inherit" }).status ?? 2;
