import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { publish, type PublishFlags } from "../../src/cli/github-actions.js";
import type { Context } from "../../src/cli/context.js";
import { reportOf, type Finding } from "../../src/findings/finding.js";
import { generated } from "../support/sandbox.js";

const TOKEN = "made-up-token";
const BOT = { login: "github-actions[bot]", type: "Bot" };
const PERSON = { login: "person", type: "User" };
const BREAK: Finding = { code: "column_removed", level: "error", dataset: "a", id: "1", message: "qty removed" };
const servers: Server[] = [];

async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  servers.push(server);
  await once(server, "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** The comments of pull request 7, paged as GitHub pages them. */
async function github(user = BOT) {
  const comments: { id: number; body: string; user: object }[] = [];
  const writes: string[] = [];
  const origin = await listen(async (request, response) => {
    const url = new URL(request.url!, origin);
    const send = (status: number, value: unknown, headers = {}) =>
      void response.writeHead(status, headers).end(JSON.stringify(value));
    const route = `${request.method} ${url.pathname.replace("/repos/acme/data/issues", "")}`;
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return send(401, { message: "Bad credentials" });
    if (route === "GET /api/v3/user") return user === BOT ? send(403, {}) : send(200, user);
    if (route === "GET /api/v3/7/comments") {
      const [page, size] = [Number(url.searchParams.get("page") ?? 1), Number(url.searchParams.get("per_page") ?? 30)];
      url.searchParams.set("page", String(page + 1));
      const link = page * size < comments.length ? { link: `<${origin}/x>; rel="prev", <${url}>; rel="next"` } : {};
      return send(200, comments.slice((page - 1) * size, page * size), link);
    }
    const { body } = (await json(request)) as { body: string };
    if (body.length > 65_536) return send(422, { message: "Validation Failed" });
    writes.push(request.method!);
    if (route === "POST /api/v3/7/comments") return send(201, comments.push({ id: comments.length, body, user }));
    const comment = comments.find(({ id }) => route === `PATCH /api/v3/comments/${id}`);
    return comment ? send(200, Object.assign(comment, { body })) : send(404, { message: "Not Found" });
  });
  return { url: `${origin}/api/v3`, comments, writes };
}

/** Resolves to the warnings. */
async function post(url: string | undefined, findings: Finding[], job: Partial<PublishFlags> = {}, folder = ".") {
  const lines: string[] = [];
  const env = { GITHUB_API_URL: url, GH_TOKEN: TOKEN, GITHUB_REPOSITORY: "acme/data", GITHUB_REF: "refs/pull/7/merge" };
  await publish(
    { env, log: (line: string) => lines.push(line), fail: assert.unreachable } as unknown as Context,
    { ...reportOf(findings, [{ name: "a", path: "a.csv", rows: 1 }]), base: { ref: "main", commit: "a".repeat(40) } },
    { command: "check", pathOf: (file) => (file === "." ? folder : file), anchorOf: () => undefined },
    { format: "text", comment: true, datasets: [], ...job },
  );
  return lines.join("\n");
}

for (const user of [BOT, { login: "owner", type: "User" }]) {
  test(`one comment by a ${user.type} is posted, found on a later page, left alone and cleared`, async () => {
    const { url, comments, writes } = await github(user);
    for (let id = 0; id < 230; id++) comments.push({ id, body: "Looks good", user: PERSON });
    assert.is(await post(url, [{ code: "could_tighten", level: "info", dataset: "a", message: "A note" }]), "");
    assert.equal(writes, []);
    await post(url, [BREAK]);
    const { body } = comments[230]!;
    assert.match(body, "qty removed");
    comments[0]!.body = body;
    comments[1] = { id: 1, body: `> ${body}`, user };
    assert.is((await post(url, [BREAK])) + (await post(url, [])), "");
    assert.equal([writes, comments[0]!.body], [["POST", "PATCH"], body]);
    assert.not.match(comments[230]!.body, "qty removed");
  });
}

test("each folder, shard and selection has its own comment", async () => {
  const { url, writes } = await github();
  for (const job of [{}, { shard: "1/2" }, { datasets: ["a", "b"] }, { datasets: ["b", "a"] }]) {
    await post(url, [BREAK], job);
  }
  await post(url, [BREAK], {}, "other");
  assert.equal(writes, ["POST", "POST", "POST", "POST"]);
});

/** A project, and a way to run `check --comment` on an event of pull request 7. */
async function pullRequest() {
  const { url, comments } = await github();
  const box = await generated({ "a.csv": "id,qty\n1,2\n" }, { datasets: { a: { path: "a.csv" } } });
  box.git("update-ref", "refs/remotes/origin/main", box.commit());
  const env = {
    GITHUB_ACTIONS: "true",
    GITHUB_API_URL: url,
    GH_TOKEN: TOKEN,
    GITHUB_REPOSITORY: "acme/data",
    GITHUB_REF: "refs/pull/7/merge",
    GITHUB_BASE_REF: "main",
    GITHUB_STEP_SUMMARY: box.path("summary.md"),
  };
  const check = (event: string) => box.flat("check --comment", { env: { ...env, GITHUB_EVENT_NAME: event } });
  return { box, comments, check };
}

test("changed rows are worth a comment, even when the check passes", async () => {
  const { box, comments, check } = await pullRequest();
  await box.configure({ datasets: { a: { path: "a.csv", guards: true } } }).flat("generate");
  box.git("update-ref", "refs/remotes/origin/main", box.commit());
  await check("pull_request");
  assert.is(comments.length, 0);
  box.write({ "a.csv": "id,qty\n1,2\n3,4\n" }).commit();
  assert.is((await check("pull_request")).code, 0);
  assert.match(comments[0]!.body, "a: 1 added, 0 removed, 0 changed");
});

test("an event with no base says that no gate ran, and leaves the gate's failing comment", async () => {
  const { box, comments, check } = await pullRequest();
  await box.write({ "a.csv": "id\n1\n" }).flat("generate");
  const gated = await check("pull_request");
  const failing = comments[0]!.body;
  assert.is(gated.code, 1);
  assert.not.match(gated.stderr + failing + box.read("summary.md"), /no gate/i);
  for (const event of ["pull_request_review", "workflow_dispatch"]) {
    box.write({ "summary.md": "" });
    const { code, stderr } = await check(event);
    assert.equal([code, comments.map(({ body }) => body)], [0, [failing]]);
    assert.match(stderr, `No gate ran: this ${event} event`);
    assert.match(box.read("summary.md"), /^### .*no gate ran\n[^]*No gate ran/);
  }
});

test("a comment from a run with no base says so, and only the gate gives the all-clear", async () => {
  const { box, comments, check } = await pullRequest();
  box.write({ "a.csv": "id,qty,note\n1,2,x\n" });
  await check("pull_request_review");
  assert.match(comments[0]!.body, /failed[^]*No gate ran/);
  await box.flat("generate");
  await check("pull_request_review");
  assert.match(comments[0]!.body, /### .*no gate ran/);
  assert.not.match(comments[0]!.body, /passed|failed/);
  await check("pull_request");
  assert.is(comments.length, 1);
  assert.match(comments[0]!.body, "Data contracts passed");
});

test("a long report is cut to fit", async () => {
  const { url, writes } = await github();
  const findings = Array.from({ length: 2000 }, (_, at) => ({ ...BREAK, message: `${"long ".repeat(40)}${at}` }));
  assert.equal([await post(url, findings), writes], ["", ["POST"]]);
});

test("every failure is a warning without the token", async () => {
  let strayRequests = 0;
  const other = await listen((_, response) => response.end(String(++strayRequests)));
  for (const [status, headers, body, warning] of [
    [403, {}, TOKEN, /403.*fork/],
    [403, { "x-ratelimit-remaining": "0" }, "{}", /rate limit/],
    [429, {}, "{}", /rate limit/],
    [502, {}, TOKEN, /502/],
    [307, { location: other }, "", /307/],
    [200, {}, TOKEN, /not one that GitHub gives/],
    [200, {}, "{}", /not a list/],
    [200, { link: `<${other}>; rel="next"` }, "[]", /outside the API/],
  ] as const) {
    const said = await post(await listen((_, response) => response.writeHead(status, headers).end(body)), [BREAK]);
    assert.match(said, warning);
    assert.not.match(said, TOKEN);
  }
  assert.is(strayRequests, 0);
  assert.match(await post(await listen(({ socket }) => socket.destroy()), [BREAK]), /warning: .*request to GitHub/);
  assert.match(await post(undefined, [BREAK]), /warning: .*GITHUB_API_URL is not set/);
});

test.after(() => servers.forEach((server) => server.close().closeAllConnections()));
test.run();
