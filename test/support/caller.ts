/** Runs `action` as if this process had been started in `cwd` with these variables, which Git then inherits. */
export async function asCaller<T>(cwd: string, env: Record<string, string>, action: () => Promise<T>) {
  const before = { cwd: process.cwd(), env: { ...process.env } };
  process.chdir(cwd);
  Object.assign(process.env, env);
  try {
    return await action();
  } finally {
    process.chdir(before.cwd);
    for (const name of Object.keys(env)) delete process.env[name];
    Object.assign(process.env, before.env);
  }
}
