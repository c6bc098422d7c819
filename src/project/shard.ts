import { UsageError } from "../findings/errors.js";
import { hashText } from "../values/hash.js";

/** Whether a dataset is in shard `I/N`. It depends on the name alone, so adding a dataset moves no other. */
export function shardTest(shard: string): (dataset: string) => boolean {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count)
    throw new UsageError(`--shard ${shard} is not I/N, with I from 1 to N.`, "For the first of four jobs, give 1/4.");
  return (dataset) => hashText(dataset) % count === index - 1;
}
