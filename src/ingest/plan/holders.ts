import { ensure, unique } from '../../collections';
import type { Token } from '../../fhir/tokens';
import type { Reader } from '../../graph/connection';
import {
  ALIAS_SYSTEM,
  identifierKey,
  identifierPrefix,
  parseIdentifierKey,
  parseKey,
} from '../../model/keys';

interface Holding {
  /** The resource's key. */
  holder: string;
  /** The identifier's key. */
  identifier: string;
  /** It is the holder's source event, not its own identifier. */
  asEvent: boolean;
}

/** Which resources of a source hold which identifiers: what the graph says, and then what a batch changes. */
export class Holders {
  private readonly byValue = new Map<string, Holding[]>();
  private readonly replaced = new Map<string, Set<Holding>>();

  constructor(private readonly stored: Holding[]) {
    for (const holding of stored) this.add(holding);
  }

  static async read(reader: Reader, wanted: { source: string; token: Token }[]): Promise<Holders> {
    const ranges = new Map(
      wanted.map(({ source, token }) => {
        const prefix =
          token.system === undefined ? identifierPrefix(token.value ?? '') : identifierKey(token, source);
        return [`${source} ${prefix}`, { source, prefix }];
      }),
    );
    return new Holders(
      ranges.size === 0
        ? []
        : await reader.read<Holding>('ingest/find-holders', { rows: [...ranges.values()] }),
    );
  }

  /** A copy without the changes made since it was read. */
  asStored(): Holders {
    return new Holders(this.stored);
  }

  replace(holder: string, identifiers: string[]): void {
    const holdings = identifiers.map((identifier) => ({ holder, identifier, asEvent: false }));
    this.replaced.set(holder, new Set(holdings));
    for (const holding of holdings) this.add(holding);
  }

  holdings(token: Token, source: string, types: string[]): Holding[] {
    const exact = token.system === undefined ? undefined : identifierKey(token, source);
    return (this.byValue.get(identifierPrefix(token.value ?? '')) ?? []).filter((holding) => {
      if (
        exact ? holding.identifier !== exact : parseIdentifierKey(holding.identifier).system === ALIAS_SYSTEM
      )
        return false;
      const holder = parseKey(holding.holder);
      return (
        holder.source === source &&
        types.includes(holder.type) &&
        (this.replaced.get(holding.holder)?.has(holding) ?? true)
      );
    });
  }

  /** The resources that hold a token of every group. */
  matching(groups: Token[][], source: string, types: string[]): string[] {
    const [first = [], ...others] = groups.map((tokens) =>
      tokens
        .flatMap((token) => this.holdings(token, source, types))
        .flatMap(({ holder, asEvent }) => (asEvent ? [] : holder)),
    );
    return unique(first).filter((key) => others.every((keys) => keys.includes(key)));
  }

  private add(holding: Holding): void {
    ensure(this.byValue, identifierPrefix(parseIdentifierKey(holding.identifier).value), () => []).push(
      holding,
    );
  }
}
