export function hasScheme(url: string): boolean {
  return /^[a-z][a-z\d+.-]*:/i.test(url);
}

export function isAbsolute(url: string): boolean {
  return hasScheme(url) && !/[\s<>"]/.test(url);
}

/** Tells a URL from a path. A Windows drive letter is too short to pass for a scheme. */
export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path);
}

/** A column's name without its percent-encoding. */
export function decodedName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    // A name may hold escapes that are not UTF-8.
    return name;
  }
}

/** Undefined when `reference` is not a valid URL. */
export function resolveUrl(reference: string, base?: string): string | undefined {
  try {
    return new URL(reference, base).href.replace(/%[\da-f]{2}/gi, (escape) => {
      const character = String.fromCharCode(parseInt(escape.slice(1), 16));
      return /[\w.~-]/.test(character) ? character : escape.toUpperCase();
    });
  } catch {
    return undefined;
  }
}

export function withoutFragment(url: string): string {
  return url.split("#", 1)[0]!;
}

export function withFragment(url: string, fragment: string): string {
  const end = url.indexOf("#");
  return `${end < 0 ? url : url.slice(0, end)}#${fragment}`;
}

function comparable(url: string): string {
  const normal = resolveUrl(url) ?? url;
  if (!normal.startsWith("file:")) return normal;
  // A disk, unlike a server, cannot tell `[` from `%5B`.
  return normal.replace(/[^\w.~%/:#?-]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Compares after the syntax-based and scheme-based normalisation of RFC 3986. */
export function sameUrl(a: string, b: string): boolean {
  return comparable(a) === comparable(b);
}
