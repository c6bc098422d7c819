// Usage: node --import tsx scripts/audit-screenshot.ts
// Replays a few edits to examples/ in a temporary repository, and saves its audit page as docs/audit.png.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { launch } from "../test/support/browser.js";
import { sandbox, type Sandbox } from "../test/support/sandbox.js";

const CUSTOMERS = "examples/customers.csv";
const inProject = (file: string): string => fileURLToPath(new URL(`../${file}`, import.meta.url));
const box: Sandbox = sandbox();

async function flat(...args: string[]): Promise<void> {
  const { code, stdout, stderr } = await box.flat(args);
  assert.equal(code, 0, stdout + stderr);
}

async function edit(day: string, subject: string, change: (text: string) => string, reason?: string): Promise<void> {
  box.write({ [CUSTOMERS]: change(box.read(CUSTOMERS)) });
  await flat("generate");
  if (reason) await flat("accept", "--all", "--base", "HEAD", "--reason", reason);
  const date = `${day}T12:00:00Z`;
  box.git("add", "-A");
  // The sandbox's own commits all have one fixed author.
  execFileSync(
    "git",
    ["-c", "user.name=Data team", "-c", "user.email=data@example.invalid", "commit", "-qm", subject],
    {
      cwd: box.root,
      env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
    },
  );
}

for (const file of ["examples", "flat.config.ts"]) cpSync(inProject(file), box.path(file), { recursive: true });
box.git("init", "-q", "-b", "main");
await edit("2024-03-04", "Add contracts", (text) => text);
await edit("2024-04-15", "Add credit limits", (text) =>
  text.replace(/(true|false)$/gm, "$1,500").replace("newsletter", "newsletter,credit_limit"),
);
await edit("2024-06-03", "Import customers with no credit", (text) => text.replace(",500", ","), "Blank means prepaid");
await edit("2024-07-22", "Record how often to write", (text) => text.replaceAll(",true,", ",weekly,"));
await edit(
  "2024-09-09",
  "Name the sign-up date like the others",
  (text) => text.replace("signed_up", "signed_up_on"),
  "Both reports read the new name",
);
await flat("audit", "--out", "audit.html");

const browser: Browser = await launch();
try {
  const page = await browser.newPage({ offline: true, viewport: { width: 1180, height: 1052 } });
  await page.goto(pathToFileURL(box.path("audit.html")).href);
  await page.screenshot({ path: inProject("docs/audit.png") });
} finally {
  await browser.close();
}
