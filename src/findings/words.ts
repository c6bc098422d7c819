/** `1204` → `1,204`, whatever the locale. */
export function digits(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 row`, `1,204 rows`. */
export function plural(count: number, noun: string, many: string = `${noun}s`): string {
  return `${digits(count)} ${count === 1 ? noun : many}`;
}

/** Text from data or config, in double quotes, with quotes and line breaks escaped. */
export function quoted(text: string): string {
  return JSON.stringify(text);
}

/** `a`, `a and b`, `a, b, c and 4 more`. */
export function listed(items: readonly string[], most: number = 5): string {
  if (items.length > most + 1) return `${items.slice(0, most).join(", ")} and ${digits(items.length - most)} more`;
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

/** One argument of a command that the user is invited to paste into a shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Orders by code unit, so that no locale reaches a result. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The command that accepts some breaking changes or trips. */
export function acceptCommand(ids: readonly string[], ref: string | undefined): string {
  const base = ref === undefined ? "" : ` --base ${shellWord(ref)}`;
  return `flat accept ${ids.length > 5 ? "--all" : ids.join(" ")}${base} --reason "why"`;
}

/** The hint of a change that has no better one. */
export function generateHint(dataset: string): string {
  return `Run \`flat generate ${shellWord(dataset)}\` to update the contract.`;
}
