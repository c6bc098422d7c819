// What a file may ask of memory. Each is checked before the memory is taken.
export const MOST_FOOTER_BYTES: number = 64 << 20;
/** Of one page, both as stored and decompressed. */
export const MOST_PAGE_BYTES: number = 256 << 20;
/** A few bytes can stand for any number of equal values. */
export const MOST_PAGE_VALUES: number = 2 ** 25;
/** Of fields inside each other. A list or map takes two. A level must fit a byte. */
export const MOST_DEPTH: number = 128;
