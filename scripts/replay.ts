// Usage: node --import tsx scripts/replay.ts SHARED_FOLDER [--show]
// Replays public data through check and generate, as a team would have lived it. --show prints each summary.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Incident } from "../src/history/types.js";
import type { Finding } from "../src/index.js";
import { sandbox } from "../test/support/sandbox.js";

const data: string = resolve(process.argv[2] ?? "../shared", "data");
const samples: string = resolve(data, "../samples");
const show: boolean = process.argv.includes("--show");

const renamed = (...names: string[]): string[] => names.map((name) => `column_renamed ${name}`);
const added = (...names: string[]): string[] => names.map((name) => `column_added ${name}`);

/** The changes that the data's own notes list. Every other step must be no drift. */
const COVID: Record<string, string[]> = {
  "01-23": ["format_changed Last Update"],
  "02-02": ["format_changed Last Update"],
  "03-01": added("Latitude", "Longitude"),
  "03-22": [
    ...added("FIPS", "Admin2", "Active", "Combined_Key"),
    ...renamed("Province_State", "Country_Region", "Last_Update", "Lat", "Long_"),
    ...["Lat", "Long_"].flatMap((name) => [`column_moved ${name}`, `nullable_changed ${name}`]),
  ],
  "03-23": ["type_changed FIPS", "format_changed Last_Update"],
  "05-29": added("Incidence_Rate", "Case-Fatality_Ratio"),
  "11-09": [...renamed("Incident_Rate", "Case_Fatality_Ratio"), "nullable_changed Active"],
};

const label = ({ code, column }: Finding): string => (column === undefined ? code : `${code} ${column}`);

/** The changes at each version after the first. */
async function replay(folder: string): Promise<Map<string, Finding[]>> {
  const [first, ...later] = readdirSync(join(data, folder)).sort();
  const box = sandbox({ "data/table.csv": readFileSync(join(data, folder, first!)) });
  assert.equal((await box.flat("init --bare")).code, 0);
  box.commit(first);
  assert.equal((await box.flat("check")).code, 0);
  const steps = new Map<string, Finding[]>();
  for (const file of later) {
    const before = box.read("schemas/table.schema.yaml");
    box.write({ "data/table.csv": readFileSync(join(data, folder, file)) });
    if (show) console.log(`=== ${file}\n${(await box.flat("check")).stdout}`);
    const fitted = (await box.flat("validate data/table.csv --dataset table")).code === 0;
    const { code, findings } = await box.json("check");
    const changes = (findings as Finding[]).filter(({ level }) => level === "error");
    assert.equal((await box.flat("generate")).code, 0, file);
    assert.equal(box.read("schemas/table.schema.yaml") !== before, code === 1, `${file}: check and generate disagree`);
    assert.ok(
      !fitted || changes.every(({ code, impact }) => code === "column_moved" || impact === "safe"),
      `${file}: noise`,
    );
    assert.equal((await box.flat("check")).code, 0, `${file}: check fails after generate`);
    assert.equal(
      (await box.flat("validate data/table.csv --dataset table")).code,
      0,
      `${file}: its contract refuses it`,
    );
    box.commit(file);
    steps.set(file, changes);
  }
  const drifted = [first, ...[...steps].filter(([, changes]) => changes.length > 0).map(([file]) => file)].reverse();
  const subjects = async (args: string): Promise<string[]> =>
    ((await box.json(args)).entries as { subject: string }[]).map(({ subject }) => subject);
  for (const log of ["log --from-data", "log"]) {
    assert.deepEqual(await subjects(log), drifted, `${folder}: ${log}`);
    if (folder !== "covid-daily") continue;
    assert.deepEqual(await subjects(`${log} --column Case_Fatality_Ratio`), ["11-09-2020.csv", "05-29-2020.csv"]);
  }
  console.log(
    `${folder}: ${later.length} steps, ${[...steps.values()].filter((step) => step.length > 0).length} with drift`,
  );
  return steps;
}

for (const [file, changes] of await replay("covid-daily")) {
  assert.deepEqual(changes.map(label).sort(), (COVID[file.slice(0, 5)] ?? []).toSorted(), file);
}

const countries: Map<string, Finding[]> = await replay("country-codes-history");
const step = (order: string): Finding[] => [...countries].find(([file]) => file.startsWith(order))![1];
const typeChanges = (order: string): string[] =>
  step(order)
    .filter(({ code }) => code === "type_changed")
    .map(({ from, to }) => `${from} ${to}`);
assert.deepEqual(typeChanges("021"), ["integer string"], "a list is text, not a decimal comma");
assert.deepEqual(step("023").map(label), ["dialect_changed"], "a repeated header is one finding");
assert.deepEqual(
  step("024").filter(({ code }) => /renamed|removed/.test(code)),
  [],
  "U+FEFF is no rename",
);
assert.ok(typeChanges("029").includes("integer number"), "142.0 is a number");

/** The model-labelled bad versions that the sample's notes list. */
const BAD_FINANCIALS = [1, 4, 17, 685, 686, 689, 729, 759, 762, 764, 766, 769];
const MOST_OTHER_INCIDENTS = 4;

async function financialIncidents(): Promise<void> {
  const clone = sandbox();
  execFileSync("git", ["clone", "-q", join(samples, "financials.bundle"), clone.root]);
  clone.configure({ datasets: { financials: { path: "financials.csv", primaryKey: ["Symbol"], guards: true } } });
  assert.equal((await clone.flat("generate")).code, 0);
  if (show) console.log((await clone.flat("log --from-data")).stdout);
  const { incidents } = (await clone.json("log --from-data")) as { incidents: Incident[] };
  const found = new Map(incidents.map(({ subject, findings }) => [Number(subject.split(" ")[1]), findings]));
  assert.deepEqual(
    BAD_FINANCIALS.filter((version) => !found.has(version)),
    [],
    "financials: incidents missed",
  );
  const others = [...found.keys()].filter((version) => !BAD_FINANCIALS.includes(version));
  assert.ok(others.length <= MOST_OTHER_INCIDENTS, `financials: other incidents at ${others.join(", ")}`);
  const columns = (version: number): unknown[] => found.get(version)!.map(({ column }) => column);
  assert.ok(columns(685).includes("52 Week Low"), "the low and the high change places");
  assert.deepEqual(columns(686), ["Dividend Yield"], "putting them back is a repair");
  console.log(`financials: all ${BAD_FINANCIALS.length} known incidents, and ${others.length} others`);
}
await financialIncidents();

const box = sandbox();
const tables: string[] = readdirSync(data, { recursive: true, encoding: "utf8" }).filter((file) =>
  /\.(csv|tsv|txt)$/.test(file),
);
const refused: string[] = [];
for (const file of tables.sort()) {
  const inferred = await box.flat(["infer", join(data, file)]);
  assert.notEqual(inferred.code, 2, `${file}: ${inferred.stderr}`);
  if (inferred.code === 1) refused.push(inferred.stderr.split("\n")[0]!);
  else {
    box.write({ "contract.yaml": inferred.stdout });
    const { code, stdout } = await box.flat(["validate", join(data, file), "--schema", "contract.yaml"]);
    assert.equal(code, 0, `${file} does not fit its own contract:\n${stdout}`);
  }
}
console.log(
  `${tables.length - refused.length} of ${tables.length} files fit their own contracts; not tables: ${refused.length}`,
);
assert.deepEqual(
  refused.filter((reason) => !/ is empty/.test(reason)),
  [],
);
