/* AssemblyScript. Follows a table of transitions through a list of cells, as `CellBatch.follow` describes. */

/** The memory layout, in byte offsets. A state has 256 transitions of two bytes, and there is room for 1,024 states. */
export const STATES: i32 = 0x77c000;
export const TRANSITIONS: i32 = 0x780000;

function after(state: i32, at: i32): i32 {
  return <i32>load<u16>((state << 9) + ((<i32>load<u8>(at)) << 1), TRANSITIONS);
}

function finish(nth: i32, state: i32, from: i32, end: i32): void {
  for (let at = from; at < end; at++) state = after(state, at);
  store<u16>(nth << 1, state, STATES);
}

/** A negative start is that of a cell whose bytes are not its text. They are followed too, and the host ignores them. */
function startOf(starts: i32, nth: i32): i32 {
  const start = load<i32>(starts + (nth << 2));
  return start ^ (start >> 31);
}

/** Fills STATES. `starts` and `ends` are offsets of lists. Each look-up waits for the last, so three cells go abreast. */
export function follow(starts: i32, ends: i32, count: i32, first: i32): void {
  let nth = 0;
  for (; nth + 3 <= count; nth += 3) {
    const startA = startOf(starts, nth);
    const startB = startOf(starts, nth + 1);
    const startC = startOf(starts, nth + 2);
    const endA = load<i32>(ends + (nth << 2));
    const endB = load<i32>(ends + (nth << 2), 4);
    const endC = load<i32>(ends + (nth << 2), 8);
    const shared = min(endA - startA, min(endB - startB, endC - startC));
    let stateA = first;
    let stateB = first;
    let stateC = first;
    for (let at = 0; at < shared; at++) {
      stateA = after(stateA, startA + at);
      stateB = after(stateB, startB + at);
      stateC = after(stateC, startC + at);
    }
    inline.always(finish(nth, stateA, startA + shared, endA));
    inline.always(finish(nth + 1, stateB, startB + shared, endB));
    inline.always(finish(nth + 2, stateC, startC + shared, endC));
  }
  for (; nth < count; nth++) finish(nth, first, startOf(starts, nth), load<i32>(ends + (nth << 2)));
}
