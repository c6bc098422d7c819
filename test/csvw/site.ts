import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import * as assert from "uvu/assert";

export const CONTEXT = "http://www.w3.org/ns/csvw";

/** A body, metadata (which is given its context), or a handler. */
export type Routes = Record<string, string | Record<string, unknown> | RequestListener>;

/** Runs `use` against a loopback server. `asked` lists the paths that were requested. */
export async function withSite(routes: Routes, use: (origin: string, asked: string[]) => Promise<void>) {
  const asked: string[] = [];
  const server = createServer((request, response) => {
    asked.push(request.url!);
    const route = routes[request.url!];
    if (typeof route === "function") route(request, response);
    else if (route === undefined) response.writeHead(404).end();
    else response.end(typeof route === "string" ? route : JSON.stringify({ "@context": CONTEXT, ...route }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, asked);
  } finally {
    server.close().closeAllConnections();
  }
}

export function answer(status: number, headers: Record<string, string | string[]> = {}, body = ""): RequestListener {
  return (_, response) => response.writeHead(status, headers).end(body);
}

export async function rejects(work: Promise<unknown>, name: string, message: RegExp | string) {
  const error = await work.then(
    () => assert.unreachable(`expected ${message}`),
    (thrown: Error) => thrown,
  );
  assert.match(error.message, message, error.message);
  assert.is(error.name, name);
}
