// A PostgreSQL cluster in a temporary folder, which listens on a Unix socket there and on no port.
import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Debian keeps the server's programs off the PATH. */
const DEBIAN_VERSIONS = "/usr/lib/postgresql";

function program(name: string): string {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : [];
  const newestFirst = versions.sort((a, b) => Number(b) - Number(a));
  return newestFirst.map((version) => join(DEBIAN_VERSIONS, version, "bin", name)).find(existsSync) ?? name;
}

/** The server refuses to run as root. */
function serverUser(): { uid: number; gid: number } | undefined {
  const id = (flag: string): number => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
}

/** Gives the variables with which psql reaches it. It stops when this process ends. */
export function startPostgres(): Record<string, string> {
  const [folder, user] = [mkdtempSync(join(tmpdir(), "flat-postgres-")), serverUser()];
  const data = join(folder, "data");
  if (user) chownSync(folder, user.uid, user.gid);
  const run = (name: string, ...args: string[]): void =>
    void execFileSync(program(name), ["-D", data, ...args], { ...user, cwd: folder, env: { PATH: process.env.PATH } });
  process.on("exit", () => {
    if (existsSync(join(data, "postmaster.pid"))) run("pg_ctl", "--mode=immediate", "stop");
    rmSync(folder, { recursive: true, force: true });
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));
  run("initdb", "--no-sync", "--auth-local=trust", "--auth-host=reject", "--username=flat", "-E", "UTF8", "--locale=C");
  const settings = `-c listen_addresses='' -c unix_socket_directories='${folder}' -c fsync=off`;
  run("pg_ctl", "--wait", "--log", join(folder, "log"), "--options", settings, "start");
  return { PGHOST: folder, PGPORT: "5432", PGUSER: "flat", PGDATABASE: "postgres" };
}
