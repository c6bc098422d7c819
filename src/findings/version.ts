export const TOOL: string = "flat-contracts";

/** A test keeps this equal to the version in package.json. */
export const VERSION: string = "0.1.0";

/** The folder of package.json. This file and the bundles both lie two folders below it. */
export const PACKAGE_ROOT: URL = new URL("../../", import.meta.url);
