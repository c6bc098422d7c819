import { build, installIfNeeded } from "./setup.js";

installIfNeeded();
build();
