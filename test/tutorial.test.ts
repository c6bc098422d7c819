// Follows docs/tutorial.md in a real repository. A `console` block is a list of commands, each with its output. Any
// other block is the content of a file, whose path ends the sentence above it.
//
// When a message changes, `UPDATE_TUTORIAL=1 npm test -- tutorial` writes the printed output into the page.
// Read the diff afterwards, since the prose may describe the output or quote a change's id.
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sandbox, type Sandbox } from "./support/sandbox.js";

const PAGE = new URL("../docs/tutorial.md", import.meta.url);
const BLOCK = /(?:`(?<file>[^`\n]+)`:\n\n)?^```(?<language>\w*)\n(?<body>[^]*?)^```$/gm;

/** Hides what differs from run to run: commit ids, commit dates and the random part of an acceptance's name. */
function masked(text: string) {
  return text
    .replace(/\b[0-9a-f]{7}\b(?: +\d{4}-\d\d-\d\d)?/g, (match) => (match.length > 7 ? "COMMIT DATE" : "COMMIT"))
    .replace(/(?<=accepted\/\w+-)[0-9a-f]{12}/g, "RANDOM");
}

/** Runs a block's commands, and returns the block with the output that they printed. */
async function transcriptOf(box: Sandbox, block: string) {
  let transcript = "";
  let exitCode = 0;
  for (const [line, command] of block.matchAll(/^\$ (.*)\n/gm)) {
    const [program, ...args] = command!.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', ""));
    transcript += line;
    if (command === "echo $?") {
      transcript += `${exitCode}\n`;
      exitCode = 0;
      continue;
    }
    assert.is(exitCode, 0, `a command failed before \`${command}\`, and the page does not show its exit code`);
    if (program === "flat") {
      const { code, stdout, stderr } = await box.flat(args);
      transcript += stdout + stderr;
      exitCode = code;
    } else if (program === "git") {
      const stdout = box.git(...args);
      transcript += stdout && `${stdout}\n`;
    } else throw new Error(`The test cannot run \`${command}\`.`);
  }
  assert.is(exitCode, 0, `a command failed, and the page does not show its exit code:\n${transcript}`);
  return transcript;
}

test("the tutorial's commands print what the page shows", async () => {
  const page = readFileSync(PAGE, "utf8");
  const box = sandbox();
  let refreshed = "";
  let copiedTo = 0;
  for (const match of page.matchAll(BLOCK)) {
    const { file, language, body } = match.groups as { file?: string; language: string; body: string };
    if (language === "console") {
      const printed = await transcriptOf(box, body);
      if (masked(printed) === masked(body)) continue;
      const end = match.index + match[0].length - "```".length;
      refreshed += page.slice(copiedTo, end - body.length) + printed;
      copiedTo = end;
    } else if (file) box.write({ [file]: body });
    // The one `sh` block installs the command, which the test calls in this process instead.
    else assert.is(language, "sh", `no file is named above this block:\n${body}`);
  }
  refreshed += page.slice(copiedTo);

  assert.ok(box.has("schemas/accepted"), "the page was not followed as far as `flat accept`");
  if (process.env.UPDATE_TUTORIAL) writeFileSync(PAGE, refreshed);
  else assert.fixture(refreshed, page, "the page is out of date: run `UPDATE_TUTORIAL=1 npm test -- tutorial`");
});

test.run();
