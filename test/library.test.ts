import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as library from "../src/index.js";
import { generated } from "./support/sandbox.js";

const index = new URL("../src/index.ts", import.meta.url);
const page = readFileSync(new URL("../docs/library.md", import.meta.url), "utf8");
const blocks = (language: string) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map((match) => match[1]!);

test("the page's examples print what their comments say", async () => {
  const box = await generated({ "orders.csv": blocks("csv")[0]! }, { datasets: { orders: { path: "orders.csv" } } });
  box.write({ "flat.config.json": null });
  const [cwd, log] = [process.cwd(), console.log];
  try {
    process.chdir(box.root);
    for (const [at, code] of blocks("ts").entries()) {
      const printed: string[] = [];
      console.log = (...values) => void printed.push(format(...values));
      box.write({ [`example-${at}.mts`]: code.replace('"flat-contracts"', JSON.stringify(index.href)) });
      await import(pathToFileURL(box.path(`example-${at}.mts`)).href);
      assert.equal(printed, code.match(/(?<=\); \/\/ ).*/g));
    }
  } finally {
    console.log = log;
    process.chdir(cwd);
  }
});

test("every export is in an example, and every type is named", () => {
  const code = blocks("ts").join("");
  const types = [...readFileSync(index, "utf8").matchAll(/type (?:\{([^}]*)\}|(\w+))/g)].flatMap((match) =>
    (match[1] ?? match[2]!).match(/\w+/g)!,
  );
  assert.ok(types.includes("Row") && types.includes("Config"));
  const unused = Object.keys(library).filter((name) => !new RegExp(`${name}[(<]|instanceof ${name}`).test(code));
  assert.equal([...unused, ...types.filter((name) => !page.includes(`\`${name}\``))], []);
});

test.run();
