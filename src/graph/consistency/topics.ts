// A topic names a part of the graph: a node's key, a search term, or the directory. A read says which topics it
// depends on, and a write which it changes, so that a write disturbs only the readers whom it concerns.
import { BEFORE_SYSTEM } from '../../model/keys';

const END_OF_VALUE = BEFORE_SYSTEM.charCodeAt(0);

/** The hashes of topics, in ascending order. Null stands for all topics, and is what a read or write has by default. */
export type Topics = Float64Array | null;

/** Lists what a statement depended on. It is called when the statement has ended. */
export type DependsOn = () => Iterable<string>;

/** All places and organizations, with the edges between them. It is one topic, since a hierarchy may cross sources. */
export const DIRECTORY = 'directory';

/** All lots, uses of supplies and collections. A trace from one lot has a gap for any of them that might be that lot. */
export const SUPPLIES = 'supplies';

/**
 * The list of unfinished jobs. A change of it ends a cached trace, but not one that is running: that would be right as
 * of its start, and every scan of a bag opens a job for a moment.
 */
export const JOBS = 'jobs';

/** For a read that any write may change. */
export const ANY_WRITE = 'any write';

/** Collects topics. Only their hashes are kept, since a long trace has a million. */
export class TopicList {
  private hashes: number[] | null = [];

  add(topics: Iterable<string>): void {
    for (const topic of topics)
      if (topic === ANY_WRITE) this.addAll();
      else this.hashes?.push(hashOf(topic));
  }

  addAll(): void {
    this.hashes = null;
  }

  /** A list to which nothing was added has said nothing, and so stands for all topics. */
  finish(): Topics {
    if (!this.hashes?.length) return null;
    return Float64Array.from(this.hashes)
      .sort()
      .filter((hash, at, sorted) => hash !== sorted[at - 1]);
  }
}

export function withTopic(topics: Topics, topic: string): Topics {
  return topics && Float64Array.from([...topics, hashOf(topic)]).sort();
}

export function packTopics(topics: Topics): Int8Array | null {
  return topics && new Int8Array(topics.buffer);
}

export function unpackTopics(bytes: Int8Array | null): Topics {
  return bytes && new Float64Array(bytes.slice().buffer);
}

export function overlap(a: Topics, b: Topics): boolean {
  if (!a || !b) return true;
  const [few, many] = a.length < b.length ? [a, b] : [b, a];
  return few.some((hash) => {
    let [low, high] = [0, many.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((many[middle] as number) < hash) low = middle + 1;
      else high = middle;
    }
    return many[low] === hash;
  });
}

/**
 * 52 bits, from two multiplicative hashes. Two topics with one hash only make a reader work again. An identifier counts
 * up to the end of its value, since a search may ask for that value under any system.
 */
function hashOf(topic: string): number {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < topic.length; at++) {
    const code = topic.charCodeAt(at);
    if (code === END_OF_VALUE) break;
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(low ^ code, 0x85ebca6b);
    low ^= low >>> 15;
  }
  return (high >>> 0) * 2 ** 20 + (low >>> 12);
}
