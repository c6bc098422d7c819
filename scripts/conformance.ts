// Usage: npm run conformance -- DIR [FILTER]
// Runs the W3C CSVW test suite in DIR through the commands. FILTER is a regular expression for ids such as rdf#test032.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, resolve } from "node:path";
import { Readable } from "node:stream";
import { isDeepStrictEqual } from "node:util";
import { Parser, Writer, type Quad } from "n3";
import { isomorphic } from "rdf-isomorphic";
import { run } from "../src/cli/run.js";
import type { Report } from "../src/findings/finding.js";

interface Entry {
  id: string;
  type: string;
  name: string;
  action: string;
  result?: string;
  httpLink?: string;
  contentType?: string;
  option?: { metadata?: string; minimal?: boolean };
}

interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

const SUITE_ORIGIN = "http://www.w3.org";
const SUITE_PATH = "/2013/csvw/tests/";
const WELL_KNOWN = "{+url}-metadata.json\ncsv-metadata.json\n{+url}.json\ncsvm.json\n";
const TYPES: Record<string, string> = {
  ".csv": "text/csv",
  ".tsv": "text/tab-separated-values",
  ".json": "application/json",
};
const MANIFESTS: Record<string, string> = {
  validation: "validation",
  json: "JSON",
  rdf: "RDF",
  nonnorm: "non-normative",
};

const [given, filter = ""]: (string | undefined)[] = process.argv.slice(2);
if (given === undefined || !existsSync(join(given, "manifest-validation.jsonld"))) {
  console.error("Usage: npm run conformance -- DIR [FILTER], where DIR holds manifest-validation.jsonld");
  process.exit(2);
}
const folder: string = resolve(given);
let current: Entry | undefined;

/** Moves the suite's own URLs to the local server. */
function rebased(text: string): string {
  return text.replaceAll(SUITE_ORIGIN + SUITE_PATH, base);
}

function serve(target: string, response: ServerResponse): void {
  const { pathname } = new URL(target, base);
  if (pathname === "/.well-known/csvm") return void response.end(WELL_KNOWN);
  const path = join(folder, pathname.slice(SUITE_PATH.length));
  if (!pathname.startsWith(SUITE_PATH) || !statSync(path, { throwIfNoEntry: false })?.isFile()) {
    return void response.writeHead(404).end();
  }
  const entry = target === SUITE_PATH + current?.action ? current : undefined;
  response.setHeader("Content-Type", entry?.contentType ?? TYPES[extname(path)] ?? "text/plain");
  if (entry?.httpLink) response.setHeader("Link", entry.httpLink);
  response.end(path.endsWith(".json") ? rebased(readFileSync(path, "utf8")) : readFileSync(path));
}

async function flat(args: string[]): Promise<Outcome> {
  const outcome = { code: 0, stdout: "", stderr: "" };
  outcome.code = await run(["csvw", ...args], {
    cwd: folder,
    env: {},
    stdin: Readable.from([]),
    stdout: { write: (text) => (outcome.stdout += text) },
    stderr: { write: (text) => (outcome.stderr += text) },
  });
  return outcome;
}

function difference(expected: string[], actual: string[]): string {
  const only = (these: string[], those: string[]): string => these.find((line) => !those.includes(line)) ?? "nothing";
  return `expected ${only(expected, actual).trim()}\n    but got ${only(actual, expected).trim()}`;
}

function compareJson(expectedText: string, actualText: string): string | undefined {
  const [expected, actual] = [expectedText, actualText].map((text): unknown => JSON.parse(text));
  const lines = (value: unknown): string[] => JSON.stringify(value, null, 1).replace(/,$/gm, "").split("\n");
  return isDeepStrictEqual(expected, actual) ? undefined : difference(lines(expected), lines(actual));
}

function compareRdf(expectedText: string, actualText: string, baseIRI: string): string | undefined {
  const [expected = [], actual = []] = [expectedText, actualText].map((text) => new Parser({ baseIRI }).parse(text));
  const lines = (quads: Quad[]): string[] =>
    new Writer({ format: "N-Triples" }).quadsToString(quads).replace(/_:\S+/g, "[]").split("\n");
  return isomorphic(expected, actual) ? undefined : difference(lines(expected), lines(actual));
}

/** Why a case fails, if it does. */
async function failureOf({ type, action, result = "", option = {} }: Entry): Promise<string | undefined> {
  const command = type.includes("Validation") ? "validate" : type.includes("Json") ? "json" : "rdf";
  const { code, stdout, stderr } = await flat([
    command,
    base + action,
    ...(option.metadata ? ["--metadata", base + option.metadata] : []),
    ...(command === "validate" ? ["--format", "json"] : option.minimal ? ["--minimal"] : []),
  ]);
  const findings = command === "validate" && stdout ? (JSON.parse(stdout) as Report).findings : [];
  const said = stderr.trim() || findings.map(({ level, message }) => `${level}: ${message}`).join("\n    ");
  if (code !== (type.includes("Negative") ? 1 : 0)) return `exit ${code}. ${said}`;
  if (code !== 0) return undefined;
  const warned = said.includes("warning: ");
  if (warned !== type.includes("Warning")) return warned ? `unexpected ${said}` : "no warning";
  if (command === "validate") return undefined;
  const expected = rebased(readFileSync(join(folder, result), "utf8"));
  return command === "json" ? compareJson(expected, stdout) : compareRdf(expected, stdout, base + result);
}

const server: ReturnType<typeof createServer> = createServer((request, response) => serve(request.url!, response));
await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUITE_PATH}`;
const totals: string[] = [];
let ran = 0;

for (const [manifest, label] of Object.entries(MANIFESTS)) {
  const path = join(folder, `manifest-${manifest}.jsonld`);
  if (manifest === "nonnorm" && !existsSync(path)) continue;
  const { entries } = JSON.parse(readFileSync(path, "utf8")) as { entries: Entry[] };
  const chosen = entries.filter(({ id }) => new RegExp(filter).test(id));
  let passed = 0;
  for (current of chosen) {
    const failure = await failureOf(current).catch(String);
    if (failure === undefined) passed++;
    else console.log(`${current.id.replace("manifest-", "")} (${current.name})\n    ${failure.replaceAll(base, "")}`);
  }
  ran += chosen.length;
  totals.push(`${label}: ${passed} of ${chosen.length}`);
  if (passed < chosen.length && manifest !== "nonnorm") process.exitCode = 1;
}
server.closeAllConnections();
server.close();
console.log(`\n${totals.join("\n")}`);
if (ran === 0) process.exitCode = 2;
