// Runs a pattern on the bytes of ASCII cells, one table look-up a byte. The automaton is built, as far as the data
// needs it, from the program that re2js compiles. It never decides a match: two cells that end in the same state
// have the same verdict, so re2js is asked once for each state.
import type { TypedBatch } from "../rule.js";
import { NULL, AS_WRITTEN } from "../rows/order.js";

/** The parts of a program of re2js that are used here. */
interface Instruction {
  op: number;
  out: number;
  arg: number;
  matchRune(rune: number): boolean;
}
interface Program {
  inst: Instruction[];
  start: number;
}

const OPS = ["ALT", "ALT_MATCH", "CAPTURE", "EMPTY_WIDTH", "FAIL", "MATCH", "NOP"] as const;
const RUNE_OPS = ["RUNE", "RUNE1", "RUNE_ANY", "RUNE_ANY_NOT_NL"] as const;
type OpName = (typeof OPS)[number] | (typeof RUNE_OPS)[number];

/** Flags of `EMPTY_WIDTH`. The others, such as a word boundary, look at the characters around them. */
const [BEGIN_TEXT, END_TEXT] = [4, 8];
const MOST_STATES = 1000;
const BYTES = 256;
/** State 0 stands for a transition that is not worked out yet, and every byte leads from it to itself. */
const START = 1;

export class PatternAutomaton {
  /** For each state, the instructions that it has reached. */
  private readonly states: number[][] = [[]];
  private readonly numbers = new Map<string, number>();
  private readonly next = new Uint16Array(MOST_STATES * BYTES);
  private readonly passes = new Uint8Array(MOST_STATES);

  private constructor(
    private readonly program: Program,
    private readonly ops: readonly OpName[],
  ) {
    this.states.push([program.start]);
  }

  /** Undefined for a program with anything else in it, as a later re2js might make. */
  static of(compiled: unknown): PatternAutomaton | undefined {
    const program = (compiled as { re2?(): { prog?: Partial<Program> } }).re2?.().prog;
    if (!Array.isArray(program?.inst) || typeof program.start !== "number") return undefined;
    const ops = program.inst.map((each) => {
      const name = [...OPS, ...RUNE_OPS].find((op) => Reflect.get(each.constructor, op) === each.op);
      return name === "EMPTY_WIDTH" && each.arg & ~(BEGIN_TEXT | END_TEXT) ? undefined : name;
    });
    return ops.includes(undefined) ? undefined : new PatternAutomaton(program as Program, ops as OpName[]);
  }

  testBatch({ cells, vector, test }: TypedBatch, index: number): void {
    const { next, passes } = this;
    const { bytes, count } = cells;
    const { kinds, places } = vector(index);
    const { starts, ends } = places;
    const reached = cells.follow(places, next.subarray(0, this.states.length * BYTES), START);
    for (let at = 0; at < count; at++) {
      if (kinds[at] === NULL) continue;
      const state = kinds[at] === AS_WRITTEN ? reached[at] || this.stateAfter(bytes, starts[at]!, ends[at]!) : 0;
      if (!passes[state] && test(at) && state > 0) passes[state] = 1;
    }
  }

  /** Follows a cell that needs a transition that is not worked out yet. It gives 0 for one that is not ASCII. */
  private stateAfter(bytes: Uint8Array, start: number, end: number): number {
    let state = START;
    for (let at = start; at < end && state > 0; at++) {
      const byte = bytes[at]!;
      state = byte > 127 ? 0 : this.next[state * BYTES + byte]! || this.step(state, byte);
    }
    return state;
  }

  /** Works out one transition. It gives 0 once there are too many states. */
  private step(state: number, byte: number): number {
    if (this.states.length === MOST_STATES) return 0;
    const reached = new Set(this.states[state]);
    const after = new Set<number>();
    for (const at of reached) {
      const [instruction, op] = [this.program.inst[at]!, this.ops[at]!];
      const { out, arg } = instruction;
      if (op === "ALT" || op === "ALT_MATCH") reached.add(out).add(arg);
      else if (op === "CAPTURE" || op === "NOP") reached.add(out);
      else if (op === "EMPTY_WIDTH" && arg === BEGIN_TEXT && state === START) reached.add(out);
      else if (op === "RUNE_ANY" || (op === "RUNE_ANY_NOT_NL" && byte !== 10)) after.add(out);
      else if ((op === "RUNE" || op === "RUNE1") && instruction.matchRune(byte)) after.add(out);
    }
    const instructions = [...after].sort((a, b) => a - b);
    const key = instructions.join();
    if (!this.numbers.has(key)) this.numbers.set(key, this.states.push(instructions) - 1);
    return (this.next[state * BYTES + byte] = this.numbers.get(key)!);
  }
}
