import type { OptionPath } from "../mistakes.js";

/** The comments to write, by the path of the value that each explains. */
export class Reasons {
  private own: string[] = [];
  private readonly inner = new Map<string, Reasons>();

  get text(): string | undefined {
    return this.own.length > 0 ? this.own.join("; ") : undefined;
  }

  /** The comments on the parts of this value, at any depth. */
  get innerTexts(): string[] {
    return [...this.inner.values()].flatMap(({ text, innerTexts }) => [...(text ? [text] : []), ...innerTexts]);
  }

  at(...[step, ...rest]: OptionPath): Reasons {
    if (step === undefined) return this;
    if (!this.inner.has(String(step))) this.inner.set(String(step), new Reasons());
    return this.inner.get(String(step))!.at(...rest);
  }

  add(reason: string | undefined): void {
    if (reason && !this.own.includes(reason)) this.own.push(reason);
  }
}
