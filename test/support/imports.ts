import { sandbox, type Files } from "./sandbox.js";

/** A project whose config was imported from the first of the files. `notes` is what the import printed on stderr. */
export async function imported(files: Files) {
  const box = sandbox(files);
  const { code, stdout, stderr } = await box.flat(["import", Object.keys(files)[0]!, "--format", "json"]);
  if (code !== 0) throw new Error(stderr);
  const { datasets } = JSON.parse(stdout);
  return Object.assign(box.write({ "flat.config.json": stdout }), { notes: stderr, datasets });
}
