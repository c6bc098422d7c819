// With --kernel it builds only the WebAssembly kernel, which is all that a script that runs the source needs.
import { build, buildKernelIfNeeded, installIfNeeded } from "./setup.js";

installIfNeeded();
if (process.argv.includes("--kernel")) buildKernelIfNeeded();
else build();
