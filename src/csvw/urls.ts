const SCHEME = /^[a-z][a-z\d+.-]*:/i;

export function isAbsolute(url: string): boolean {
  return SCHEME.test(url) && !/[\s<>"]/.test(url);
}

/** Undefined when `reference` is no URL. */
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
