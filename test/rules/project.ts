import * as assert from "uvu/assert";
import type { Config, Finding } from "../../src/index.js";
import { Sandbox, type RunOptions } from "../support/sandbox.js";

export type Options = Partial<Config["datasets"][string]>;

/** A project with one dataset, `t`, in t.csv. */
class OneDataset extends Sandbox {
  change(data: string | Uint8Array, options?: Options) {
    this.write({ "t.csv": data });
    return options ? this.configure({ datasets: { t: { path: "t.csv", ...options } } }) : this;
  }

  /** The JSON report. Tests put "secret" in cells, and only a location's `value` may repeat it. */
  async report(args: string, options?: RunOptions) {
    const report = await this.json(args, options);
    const words = report.findings.map((finding: Finding) => ({ ...finding, locations: undefined }));
    assert.not.match(JSON.stringify(words), "secret");
    return report;
  }
}

export async function project(data: string | Uint8Array, options: Options = {}) {
  const box = new OneDataset().change(data, options);
  const { code, stdout, stderr } = await box.flat("generate");
  assert.is(code, 0, stdout + stderr);
  return box;
}
