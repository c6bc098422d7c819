import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./setup.js";

/** Writes the licences of the packages that esbuild has put into the files in `outdir`. */
export function writeLicenses(metafile, outdir) {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8"));
    const file = readdirSync(join(ROOT, folder)).find((each) => /^licen[cs]e/i.test(each));
    return `${name} (${license})\n\n${file ? readFileSync(join(ROOT, folder, file), "utf8").trim() : ""}`;
  });
  writeFileSync(
    join(outdir, "LICENSES.txt"),
    `The files here include these packages.\n\n${notices.join("\n\n---\n\n")}\n`,
  );
}
