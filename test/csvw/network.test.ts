import { once } from "node:events";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { discover } from "../../src/csvw/discover.js";
import { fetchResource, LIMITS, type Limits } from "../../src/csvw/http.js";
import { createLoader, urlOf, type LoaderOptions } from "../../src/csvw/loader.js";
import { Sandbox } from "../support/sandbox.js";
import { answer, CONTEXT, rejects, withSite, type Routes } from "./site.js";

const LONG = "1234567\n".repeat(100_000);

async function body(url: string, { limits, ...options }: Partial<LoaderOptions> & { limits?: Partial<Limits> } = {}) {
  const resource = await (limits
    ? fetchResource(url, url, () => {}, { ...LIMITS, ...limits })
    : createLoader({ cwd: ".", urls: [url], ...options }).load(url));
  return text(Readable.from(resource!.input.open()));
}

function open(input: string, allowRemote = false) {
  return discover({ input, loader: createLoader({ cwd: ".", urls: [input], allowRemote }), tell: () => {} });
}

/** Every way for a server to lead to `target`, and the path that starts each. */
function leadingTo(target: string): [Routes, string[]] {
  const routes: Routes = {
    "/schema.json": { url: "a.csv", tableSchema: target },
    "/base.json": { "@context": [CONTEXT, { "@base": target }], url: "a.csv", dialect: "" },
    "/twice.json": answer(301, { location: "/moved.json" }),
    "/moved.json": answer(302, { location: target }),
    "/linked.csv": answer(200, { link: `<${target}>; rel=describedby; type=application/json` }),
    "/site.csv": "a\n",
  };
  return [{ ...routes, "/.well-known/csvm": target }, Object.keys(routes)];
}

test("another origin gets no request without --allow-remote", () =>
  withSite({ "/m.json": { url: "a.csv" } }, async (other, asked) => {
    const [routes, paths] = leadingTo(`${other}/m.json`);
    await withSite(routes, async (origin) => {
      for (const path of paths) await rejects(open(origin + path), "UsageError", "without --allow-remote");
      const box = new Sandbox().write({
        "m.json": JSON.stringify({ "@context": CONTEXT, dialect: `${other}/m.json` }),
      });
      await rejects(open(urlOf("m.json", box.root)), "UsageError", "without --allow-remote");
      assert.equal(asked, []);
      assert.is((await open(`${origin}/twice.json`, true)).tables[0]!.url, `${other}/a.csv`);
    });
  }));

test("a remote document never reaches a local file", async () => {
  const file = urlOf("m.json", new Sandbox().write({ "m.json": "{}" }).root);
  const [routes, paths] = leadingTo(file);
  await withSite(routes, async (origin) => {
    for (const path of paths) await rejects(open(origin + path, true), "UsageError", "can never read one");
  });
});

test("other schemes and credentials are refused", () =>
  withSite({}, async (origin, asked) => {
    for (const url of ["data:text/csv,a", origin.replace("http", "ftp")]) {
      await rejects(body(url, { allowRemote: true }), "UsageError", "not even --allow-remote");
    }
    await rejects(body(origin.replace("//", "//user:word@")), "UsageError", `${origin} has a user name`);
    assert.equal(asked, []);
  }));

test("a context is never fetched", () =>
  withSite({ "/m.json": { "@context": "/context", url: "a.csv" } }, async (origin, asked) => {
    await rejects(open(`${origin}/m.json`, true), "FileError", "is not the CSVW context");
    assert.equal(asked, ["/m.json"]);
  }));

test("an input opens more than once, and a short one costs one request", () =>
  withSite({ "/short": "a\n", "/long": LONG }, async (origin, asked) => {
    const loader = createLoader({ cwd: ".", urls: [origin] });
    for (const [path, expected] of Object.entries({ "/short": "a\n", "/long": LONG })) {
      for (let time = 0; time < 2; time++) {
        assert.ok((await text(Readable.from((await loader.load(origin + path))!.input.open()))) === expected);
      }
    }
    assert.equal(asked, ["/short", "/long", "/long", "/long"]);
    assert.is(await loader.load(`${origin}/absent`), undefined);
  }));

test("a body that is not read to its end is hung up on", async () => {
  const closed: Promise<unknown>[] = [];
  const routes: Routes = {
    "/endless": (_, response) => {
      closed.push(once(response, "close"));
      response.write(LONG);
    },
  };
  await withSite(routes, async (origin) => {
    const resource = await createLoader({ cwd: ".", urls: [origin] }).load(`${origin}/endless`);
    for await (const chunk of resource!.input.open()) if (chunk.length > 0) break;
    assert.is((await Promise.all(closed)).length, 2);
  });
});

const FAILURES: [string, Routes[string], Partial<Limits>][] = [
  ["the server answered 503", answer(503), {}],
  ["redirects more than 10 times", answer(307, { location: "/a" }), {}],
  ["seconds of silence", () => {}, { idleMs: 50 }],
  ["seconds of silence", (_, response) => response.write(LONG), { idleMs: 150 }],
  ["seconds in all", (_, response) => response.write("a"), { totalMs: 50 }],
  ["limit of 500,000 bytes", LONG, { bytes: 500_000 }],
  [
    "limit of 500,000 bytes",
    (_, response) => response.setHeader("content-encoding", "gzip").end(gzipSync(LONG)),
    { bytes: 500_000 },
  ],
  ["cannot be fetched", (_, response) => response.write("a\n", () => response.destroy()), {}],
];

for (const [message, route, limits] of FAILURES) {
  test(`fails clearly: ${message}`, () =>
    withSite({ "/a": route }, (origin) => rejects(body(`${origin}/a`, { limits }), "FileError", message)));
}

test("metadata has a size limit of its own", () =>
  withSite({ "/m.json": " ".repeat(17 * 1024 ** 2) }, (origin) =>
    rejects(open(`${origin}/m.json`), "FileError", "16 MiB"),
  ));

test.run();
