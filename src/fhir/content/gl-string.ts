/** An HLA allele's name, or any other gene's. https://hla.alleles.org/nomenclature/naming.html */
export interface Allele {
  /** Without `HLA-`. */
  locus: string;
  fields: string[];
  /** An expression suffix (N, L, S, C, A, Q), or G or P for a group. */
  suffix: string;
}

/** The alleles that one copy of a gene may be. */
export type Copy = Allele[];

/** What a typing says of one locus: alternatives, each a list of copies. */
export interface LocusTyping {
  locus: string;
  alternatives: Copy[][];
}

export interface GlString {
  loci: LocusTyping[];
  /** Loci named in a part that could not be read. */
  unreadable: string[];
  /** Positions count from 1. */
  faults: { position: number; expected: string }[];
}

// The longest start of a name that is still well-formed, so that a fault has a position.
const NAME_START = /^(?:HLA-)?(?:([A-Z][A-Z0-9]*)(?:\*(?:(\d+(?::\d+){0,3}|\d+:[A-Z]{2,})([NLSCAQGP])?)?)?)?/;
const NAME = /^(?:HLA-)?([A-Z][A-Z0-9]*)\*(\d+:[A-Z]{2,}|\d+(?::\d+){0,3})([NLSCAQGP])?$/;

export function parseAllele(name: string): Allele | undefined {
  const [, locus, fields, suffix = ''] = NAME.exec(name.trim().toUpperCase()) ?? [];
  return locus && fields ? { locus, fields: fields.split(':'), suffix } : undefined;
}

export function alleleName({ locus, fields, suffix }: Allele): string {
  return `${locus}*${fields.join(':')}${suffix}`;
}

/**
 * Operators, loosest first: `?` `^` `|` `+` `~` `/` (https://glstring.org). A part between `^` that
 * cannot be read costs only its own loci.
 */
export function parseGlString(text: string): GlString {
  const result: GlString = { loci: [], unreadable: [], faults: [] };
  // A GL String code starts with its namespace and release: `hla#3.31.0#`.
  let offset = text.lastIndexOf('#') + 1;
  const uncertainLoci = text.includes('?');
  for (const part of text.slice(offset).split(/[\^?]/)) {
    const fault = firstFault(part);
    if (fault) result.faults.push({ ...fault, position: offset + fault.position });
    if (fault || uncertainLoci) {
      const named = part.toUpperCase().matchAll(/(?:^|[|+~/])\s*(?:HLA-)?([A-Z][A-Z0-9]*)/g);
      result.unreadable.push(...new Set([...named].map(([, locus = '']) => locus)));
    } else {
      result.loci.push(...lociOf(part));
    }
    offset += part.length + 1;
  }
  return result;
}

function firstFault(part: string): GlString['faults'][number] | undefined {
  let offset = 0;
  for (const name of part.split(/[|+~/]/)) {
    if (!parseAllele(name)) {
      const [read = '', locus, fields] = NAME_START.exec(name.trimStart().toUpperCase()) ?? [];
      const expected = !locus ? 'a locus' : !read.includes('*') ? '"*"' : !fields ? 'digits' : 'an operator';
      return { position: offset + name.length - name.trimStart().length + read.length + 1, expected };
    }
    offset += name.length + 1;
  }
  return undefined;
}

function lociOf(part: string): LocusTyping[] {
  // Phase (`~`) does not change which copies there are.
  const alternatives = part
    .split('|')
    .map((genotype) =>
      genotype.split(/[+~]/).map((copy) => copy.split('/').flatMap((name) => parseAllele(name) ?? [])),
    );
  return [...new Set(alternatives.flat(2).map(({ locus }) => locus))].map((locus) => ({
    locus,
    alternatives: alternatives.map((copies) =>
      copies.filter((copy) => copy.some((allele) => allele.locus === locus)),
    ),
  }));
}
