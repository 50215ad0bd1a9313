// A source's settings: their checks, and the form in which the import uses them.
import { isDeepStrictEqual } from 'node:util';
import { ensure, groupBy, unique } from '../collections';
import { UserError } from '../errors';
import { canonicalSystem } from '../fhir/tokens';
import type { Reader } from '../graph/connection/connection';
import { type Component, productTerm } from '../labels/components';
import { compilePattern } from '../labels/number-pattern';
import type { Conventions } from '../model/conventions';
import { keyOfId } from '../model/keys';
import type { SavedMapping } from '../tables/mapping/choose-mapping';
import { columnsOf, indexOfColumn } from '../tables/mapping/find-headings';
import { type Mapping, parseMappings } from '../tables/mapping/mapping';
import { requireDuration } from '../time/duration';
import { checkTimeZone } from '../time/time-zone';

export interface SourceSettings {
  displayName?: string | undefined;
  contact?: string | undefined;
  timeZone?: string | undefined;
  donationSystems?: string[] | undefined;
  unitSystems?: string[] | undefined;
  patterns?: string[] | undefined;
  applicationTerms?: string[] | undefined;
  handlingTerms?: string[] | undefined;
  screeningTerms?: string[] | undefined;
  /** Such as `1d`. A longer time without a new event raises an alert. */
  expectEvery?: string | undefined;
  /** Each is a component and one of the source's terms for it, as in `RED_CELLS=E0336`. */
  components?: string[] | undefined;
  /** The keys of the organizations and places by which other sources name it. */
  standsFor?: string[] | undefined;
  /** The mappings of its tables. In a change it is YAML or JSON as a user writes it, and stored it is the JSON of SavedMappings. */
  mappings?: string | undefined;
}

/** A setting that is left out keeps its value. Null or an empty value removes the setting. */
export type SettingsChange = {
  [Name in Exclude<keyof SourceSettings, 'components'>]?: SourceSettings[Name] | null;
} & {
  components?: TermsOfComponent[] | null | undefined;
};

export interface TermsOfComponent {
  component: Component;
  terms: string[];
}

export interface StoredSource extends SourceSettings {
  name: string;
  lastImportAt?: number | undefined;
  /** The time of the newest thing that its records say has happened. */
  lastEventAt?: number | undefined;
  /** When `expectEvery` was first set. Silence counts from here while the source has no event. */
  expectedSince?: number | undefined;
  /** The JSON of its FeedSetup; see feeds.ts. */
  feeds?: string | undefined;
  /** See ingest/write/returning-people.ts. */
  erased?: string[] | undefined;
  /** Set while the source is being removed. It takes no import until that is done. */
  removing?: boolean | undefined;
  /** Set while the source is being reindexed. It is the key of the last resource that is done. */
  reindexAfter?: string | undefined;
  reindexProductsOnly?: boolean | undefined;
  /** True if the reindexing is part of a migration. The graph then answers nobody until the reindexing is done. */
  upgrading?: boolean | undefined;
}

type TextSetting = 'displayName' | 'contact' | 'timeZone' | 'expectEvery';
type ListSetting = Exclude<keyof SourceSettings, TextSetting | 'components' | 'mappings'>;

/** The settings that decide what a source's resources become in the graph. */
const CONVENTION_SETTINGS = [
  'timeZone',
  'donationSystems',
  'unitSystems',
  'patterns',
  'applicationTerms',
  'handlingTerms',
  'screeningTerms',
] as const;
const LONGEST_TEXT = 500;
const LONGEST_LIST = 20;
/**
 * The lists of Procedure terms may be longer than other lists, because a hospital has a code for each kind of graft.
 */
const MOST_TERMS = 200;
const MOST_COMPONENT_TERMS = 2000;

/** The settings after a change. Throws on a value that cannot be used. */
export function changedSettings(before: SourceSettings, change: SettingsChange): SourceSettings {
  const text = (name: TextSetting): string | undefined =>
    checkedText(name, change[name] === undefined ? before[name] : change[name]);
  const list = (name: ListSetting): string[] | undefined => {
    const given = (change[name] === undefined ? before[name] : change[name]) ?? [];
    const values = unique(given.flatMap((each) => checkedText(name, each) ?? []));
    const limit = name.endsWith('Terms') || name === 'standsFor' ? MOST_TERMS : LONGEST_LIST;
    if (values.length > limit)
      throw new UserError('LIMIT_EXCEEDED', `"${name}" is over the limit of ${limit} values.`);
    return values.length > 0 ? values : undefined;
  };
  const after = {
    displayName: text('displayName'),
    contact: text('contact'),
    timeZone: text('timeZone'),
    donationSystems: list('donationSystems'),
    unitSystems: list('unitSystems'),
    patterns: list('patterns'),
    applicationTerms: list('applicationTerms'),
    handlingTerms: list('handlingTerms'),
    screeningTerms: list('screeningTerms'),
    expectEvery: text('expectEvery'),
    standsFor: list('standsFor')?.map((id) => keyOfId(id)),
    components:
      change.components === undefined ? before.components : storedComponents(change.components ?? []),
    mappings:
      change.mappings === undefined
        ? before.mappings
        : storedMappings(change.mappings, savedMappingsOf(before)),
  };
  if (after.expectEvery) requireDuration(after.expectEvery);
  after.patterns?.forEach(compilePattern);
  if (after.timeZone && after.timeZone !== before.timeZone) checkTimeZone(after.timeZone);
  const both = after.donationSystems?.find((system) => after.unitSystems?.includes(system));
  if (both)
    throw new UserError('BAD_INPUT', `The system "${both}" cannot stand for both donation and unit numbers.`);
  const term = after.applicationTerms?.find((each) => after.handlingTerms?.includes(each));
  if (term) throw new UserError('BAD_INPUT', `"${term}" cannot mean both an application and something else.`);
  return after;
}

function storedComponents(given: TermsOfComponent[]): string[] | undefined {
  const stored = new Map<string, [Component, string]>();
  for (const { component, terms } of given) {
    for (const term of terms.flatMap((each) => checkedText('components', each) ?? [])) {
      const [earlier] = ensure(stored, productTerm(term), () => [component, term]);
      if (!productTerm(term)) throw new UserError('BAD_INPUT', `"${term}" is no code or word for a product.`);
      if (earlier !== component)
        throw new UserError('BAD_INPUT', `"${term}" cannot be both ${earlier} and ${component}.`);
    }
  }
  if (stored.size > MOST_COMPONENT_TERMS)
    throw new UserError('LIMIT_EXCEEDED', `"components" is over the limit of ${MOST_COMPONENT_TERMS} terms.`);
  return stored.size > 0 ? [...stored.values()].map((pair) => pair.join('=')) : undefined;
}

export function componentsOf(source: SourceSettings | undefined): TermsOfComponent[] {
  const byComponent = groupBy(
    source?.components ?? [],
    (each) => each.slice(0, each.indexOf('=')) as Component,
  );
  return [...byComponent].map(([component, own]) => ({
    component,
    terms: own.map((each) => each.slice(component.length + 1)),
  }));
}

/** A mapping keeps the headings of the table that it fits, so that a change in next month's columns is still noticed. */
function storedMappings(text: string | null, earlier: SavedMapping[]): string | undefined {
  if (!text?.trim()) return undefined;
  const saved = parseMappings(text).map((given, at): SavedMapping => {
    const mapping = withSheetRestored(given, earlier);
    const fits = ({ headings, mapping: { table } }: SavedMapping): boolean =>
      table === mapping.table &&
      headings !== undefined &&
      columnsOf(mapping).every((column) => indexOfColumn(headings, column) >= 0);
    const same = earlier.find((each) => isDeepStrictEqual(each.mapping, mapping));
    return same ?? { mapping, headings: [...earlier.slice(at, at + 1), ...earlier].find(fits)?.headings };
  });
  return JSON.stringify(saved);
}

export function savedMappingsOf(source: SourceSettings | undefined): SavedMapping[] {
  return JSON.parse(source?.mappings ?? '[]') as SavedMapping[];
}

function checkedText(name: string, text: string | null | undefined): string | undefined {
  if (text && text.length > LONGEST_TEXT)
    throw new UserError('LIMIT_EXCEEDED', `"${name}" is over the limit of ${LONGEST_TEXT} characters.`);
  return text?.trim() || undefined;
}

/** The settings of all sources at one moment. */
export class AllSettings {
  private readonly conventions = new Map<string, Conventions>();
  private readonly productPatterns: string[];

  private constructor(readonly sources: StoredSource[]) {
    this.productPatterns = unique(sources.flatMap(({ patterns = [] }) => patterns)).sort();
  }

  static async read(reader: Pick<Reader, 'read'>): Promise<AllSettings> {
    // An import changes no setting, and a write that does counts as a change of everything.
    const rows = await reader.read<{ source: StoredSource }>('sources/settings', {}, () => []);
    return new AllSettings(rows.map(({ source }) => source));
  }

  of(name: string): StoredSource | undefined {
    return this.sources.find((source) => source.name === name);
  }

  readonly conventionsOf = (name: string): Conventions =>
    ensure(this.conventions, name, () => {
      const { donationSystems = [], unitSystems = [], patterns = [], timeZone } = this.of(name) ?? {};
      const { applicationTerms = [], handlingTerms = [], screeningTerms = [] } = this.of(name) ?? {};
      return {
        donationSystems: new Set(donationSystems.map(canonicalSystem)),
        unitSystems: new Set(unitSystems.map(canonicalSystem)),
        patterns: patterns.flatMap(compilePattern),
        productPatterns: this.productPatterns.flatMap(compilePattern),
        timeZone,
        procedureTerms: { application: applicationTerms, handling: handlingTerms },
        screeningTerms,
        components: new Map(
          componentsOf(this.of(name)).flatMap(({ component, terms }) =>
            terms.map((term) => [productTerm(term), component]),
          ),
        ),
      };
    });

  /**
   * Which of a source's resources have to be reindexed because the settings differ from `earlier`. Products can be
   * affected by another source's change, since every source's patterns apply to them.
   */
  affectedSince(earlier: AllSettings, name: string): 'all' | 'products' | undefined {
    const own = (settings: SourceSettings = {}): string =>
      JSON.stringify(CONVENTION_SETTINGS.map((each) => settings[each]));
    if (own(this.of(name)) !== own(earlier.of(name))) return 'all';
    const ofProducts = (all: AllSettings): string =>
      JSON.stringify([all.productPatterns, all.of(name)?.components]);
    return ofProducts(this) === ofProducts(earlier) ? undefined : 'products';
  }

  hasNewProductPatternsSince(earlier: AllSettings): boolean {
    return this.productPatterns.some((pattern) => !earlier.productPatterns.includes(pattern));
  }

  hasNewPatternsSince(earlier: AllSettings, name: string): boolean {
    return (this.of(name)?.patterns ?? []).some((pattern) => !earlier.of(name)?.patterns?.includes(pattern));
  }
}

/** A sheet may be named after a patient. A mapping that is saved again with this stand-in gets its sheet back. */
export function withSheetsWithheld(saved: SavedMapping[]): SavedMapping[] {
  return saved.map((each, at) =>
    each.mapping.sheet ? { ...each, mapping: { ...each.mapping, sheet: `(withheld ${at + 1})` } } : each,
  );
}

function withSheetRestored(mapping: Mapping, saved: SavedMapping[]): Mapping {
  const at = withSheetsWithheld(saved).findIndex(
    (each) => mapping.sheet && each.mapping.sheet === mapping.sheet,
  );
  return at < 0 ? mapping : { ...mapping, sheet: saved[at]?.mapping.sheet };
}
