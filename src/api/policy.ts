// The scopes that each GraphQL field needs. It is a second wall behind the operations and disclosure/; guard.ts enforces it.
import { BOTH_IDENTITIES, type Caller, ownsRecord, ownsSource, type Scope } from '../access/scopes';
import { ALERT_READERS } from '../alerts/alert';
import { isPersonal } from '../genomics/definitions';
import type { Ref } from '../graph/resources';
import type { Source } from '../sources/sources';
import type { RevealedPatient } from './models';

/**
 * The scopes that a field needs: all of a list, one of `anyOf`, or those that a function finds for the field's parent.
 * If the function returns undefined, nobody may read the field.
 */
export type Rule =
  readonly Scope[] | { anyOf: readonly Scope[] } | ((parent: never) => readonly Scope[] | undefined);
type Grant = [rule: Rule, fields: string];

/**
 * For a field that needs no scope of its own: it reveals nothing beyond the guarded field that leads to it, or its
 * resolver checks the scopes, or it only describes the caller.
 */
const ANYONE: Scope[] = [];
const DIRECTORY: Scope[] = ['directory'];
const TRACE: Scope[] = ['trace'];
const DIRECTORY_AND_TRACE: Scope[] = ['directory', 'trace'];
const INVESTIGATE: Scope[] = ['investigate'];
const INVESTIGATE_AND_TRACE: Scope[] = ['investigate', 'trace'];
const RESOURCE = 'id source resourceType resolved identifiers json version versions';
const CONNECTION = 'totalCount nodes edges pageInfo';
const EDGE = 'cursor node';
const FIGURES = 'receiver delivered applied discarded processed passedOn open recipients confirmedShare bags';

const ANY_READER = { anyOf: ['directory', 'trace', 'write'] } as const;
const TRACE_OR_WRITE = { anyOf: ['trace', 'write'] } as const;
const ANY_OFFICER = { anyOf: ALERT_READERS };
const TRACE_OR_SEND = { anyOf: ['trace', 'write', 'send'] } as const;

const revealed = ({ revealedBy }: RevealedPatient): Scope[] | undefined => revealedBy;
const definition = (ref: Ref): Scope[] => (isPersonal(ref) ? BOTH_IDENTITIES : TRACE);

/**
 * Who may read each field. A field that is not named here is closed to everyone, so adding one to
 * the schema opens nothing. `json` is guarded again by its content, in disclosure/resources.ts.
 */
const GRANTS: Record<string, Grant[]> = {
  Query: [
    [ANYONE, 'viewer node resource versions'],
    [
      DIRECTORY,
      'location locations matchLocation lowestCommonAncestor dataQuality organization organizations',
    ],
    [
      TRACE,
      'product products traceStarts lookback traceback relatedExposures commonSources locationIncident fateLedger',
    ],
    [TRACE, 'lookbackFromAll unit unitsLabelled'],
    [DIRECTORY_AND_TRACE, 'fateReport'],
    [TRACE, 'molecularDefinition molecularDefinitions haplotypesContaining haplotypeDifference'],
    [['recipient-identity'], 'hlaMatch'],
    [['trace', 'donor-identity'], 'unitsByDonorAllele'],
    [ANY_READER, 'sources source'],
    [INVESTIGATE, 'investigation investigations investigationTotals investigationRevision siteTexts office'],
    [['write'], 'withdrawalPreview'],
    [['trace', ...BOTH_IDENTITIES], 'personData'],
    [ANY_OFFICER, 'alerts'],
    [['audit'], 'audit'],
  ],
  Mutation: [
    [['send'], 'importBundle recordUnitEvent'],
    [['write'], 'createLocation updateLocation moveLocation deleteLocation'],
    [['write'], 'mergeLocations unmergeLocation dismissFindings restoreLostValue followList'],
    [['write'], 'updateOrganization mergeOrganizations unmergeOrganization'],
    [['write'], 'setSource removeSource dismissRejections withdrawImport withdrawRecords keepRows'],
    [INVESTIGATE_AND_TRACE, 'openInvestigation openInvestigationFromAlert addInvestigationStarts'],
    [{ anyOf: ['write', 'investigate'] }, 'acknowledgeAlert'],
    [INVESTIGATE, 'recordStep recordSteps recordEvent closeInvestigation'],
    [['investigate', 'write'], 'setSiteText'],
    [INVESTIGATE, 'setOffice'],
    [['write', ...BOTH_IDENTITIES], 'erasePerson'],
  ],

  Location: [
    [
      DIRECTORY,
      `${RESOURCE} name aliases description status operationalStatus mode types form address telecom contacts`,
    ],
    [
      DIRECTORY,
      'position boundary characteristics hoursOfOperation closures virtualServices endpoints profiles tags lastUpdated',
    ],
    [
      DIRECTORY,
      'managingOrganization responsibleOrganization partOf ancestors path depth childCount descendantCount',
    ],
    [DIRECTORY, 'children descendants moves geoJson merged mergedInto effectiveContacts columns asItWas'],
    [DIRECTORY_AND_TRACE, 'stock'],
  ],
  Organization: [
    [
      DIRECTORY,
      `${RESOURCE} name partOf ancestors children locations phones aliases active addressText path childCount types contacts columns merged`,
    ],
  ],
  LocationConnection: [[DIRECTORY, CONNECTION]],
  LocationEdge: [[DIRECTORY, `${EDGE} depth distanceKm`]],
  LocationMatch: [[DIRECTORY, 'location score grade reasons']],
  LocationMove: [[DIRECTORY, 'at from to']],
  Finding: [[DIRECTORY, 'id code message resourceIds places organizations conflict']],
  Conflict: [[DIRECTORY, 'element lost present lostBy']],
  KeptColumn: [[DIRECTORY, 'heading value']],
  PastLocation: [[DIRECTORY, 'name status']],
  OrganizationPayload: [
    [['write'], 'id userErrors'],
    [DIRECTORY, 'organization'],
  ],
  FindingConnection: [[DIRECTORY, `${CONNECTION} counts`]],
  FindingEdge: [[DIRECTORY, EDGE]],
  LocationPayload: [
    [['write'], 'id userErrors'],
    [DIRECTORY, 'location'],
  ],

  Product: [
    [
      TRACE,
      `${RESOURCE} categories code status division expirationDate collected storageTemperature properties`,
    ],
    [TRACE, 'sourceEvents parents children unit donors requests collector collectionProcedure'],
    [DIRECTORY_AND_TRACE, 'processingFacilities'],
  ],
  ClinicalRecord: [
    [TRACE, 'id source resourceType resolved json version versions'],
    [BOTH_IDENTITIES, 'identifiers'],
  ],
  Patient: [[revealed, `${RESOURCE} name birthDate telecom address typing`]],
  Person: [[ANYONE, 'pseudonym role patient records details results']],
  ScreeningResult: [[['donor-identity'], 'test infections finding at recordId']],
  Feed: [
    [
      TRACE_OR_WRITE,
      'kind target lastSuccessAt nextTryAt error waitingFiles waitingNames typesWithoutHistory',
    ],
  ],
  Alert: [
    [
      ANY_OFFICER,
      'id kind message open raisedAt closedAt acknowledgedAt acknowledgedBy sources investigationId lookback deliveryErrors',
    ],
  ],
  AlertLookback: [[['trace', 'donor-identity'], 'start id infections testedAt from']],
  Trace: [
    [
      TRACE,
      'starts complete sources gaps totals units recipients donors recall joins widerTraces nodes edges csv',
    ],
  ],
  WiderTrace: [[TRACE, 'donor otherDonations']],
  TracedUnit: [
    [
      TRACE,
      'id product records label printedLabel description component fate toStop collected expirationDate storageTemperature stays custodyGaps inside chain origins',
    ],
    [TRACE, 'events onHold'],
    [DIRECTORY_AND_TRACE, 'lastLocation holder'],
  ],
  UnitEvent: [
    [TRACE, 'kind at person origin certain'],
    [DIRECTORY_AND_TRACE, 'place'],
  ],
  UnitEventPayload: [
    [['send'], 'warnings userErrors'],
    [TRACE, 'unit'],
  ],
  FateReport: [[DIRECTORY_AND_TRACE, 'rows totals transfusions undated definition']],
  FateReportRow: [[DIRECTORY_AND_TRACE, `${FIGURES} component month`]],
  FateReportTotal: [[DIRECTORY_AND_TRACE, FIGURES]],
  TransfusionRow: [[DIRECTORY_AND_TRACE, 'receiver component month units recipients bags']],
  ReportedBag: [[DIRECTORY_AND_TRACE, 'name at outcome unit']],
  TracedUnitConnection: [[ANYONE, CONNECTION]],
  TracedUnitEdge: [
    [ANYONE, EDGE],
    [TRACE, 'inside chain starts'],
  ],
  Stay: [
    [TRACE, 'from until certain recordId'],
    [DIRECTORY_AND_TRACE, 'location path'],
  ],
  Presence: [
    [TRACE, 'from until seconds certain'],
    [DIRECTORY_AND_TRACE, 'location'],
  ],
  RecallGroup: [
    [TRACE, 'units'],
    [DIRECTORY_AND_TRACE, 'organization holder'],
  ],
  Stock: [[TRACE, 'totals counts units']],
  StockCount: [[TRACE, 'code description fate count']],
  FateTotals: [[TRACE, 'units applied issued discarded processed inStock unknown']],
  FateLedger: [[TRACE, 'totals open csv']],
  Recipient: [[TRACE, 'person exposure units exposures bags chain starts']],
  ReceivedBag: [[TRACE, 'unit sourceEvent exposure when recordIds origins hospital ward']],
  Party: [[DIRECTORY, 'id name contact address']],
  UnitExposure: [[TRACE, 'unit sourceEvent exposure when recordId origin']],
  Gap: [[TRACE, 'code message advice particulars resourceId recordIds origins person']],
  Join: [[TRACE, 'kind identifier sources resourceIds person']],
  TraceNode: [[TRACE, 'id kind unit sourceEvent person']],
  TraceEdge: [[TRACE, 'kind from to certain onChain']],
  TraceStart: [[TRACE, 'kind value label person found']],
  CommonSources: [[TRACE, 'sources trace']],
  SharedSource: [[TRACE, 'node recipientCount recipients possibleRecipients']],
  SourceEvent: [[TRACE, 'system value printed']],
  ProductProperty: [
    [TRACE, 'type valueType text concept boolean integer string period quantity range ratio attachment'],
  ],
  TemperatureRange: [[TRACE, 'low high unit']],

  MolecularDefinition: [
    [
      definition,
      `${RESOURCE} kind name description moleculeType locations representations members memberOf referenceSequence locatedHere`,
    ],
  ],
  HaplotypeDifference: [[TRACE, 'onlyInFirst onlyInSecond shared']],
  HlaMatch: [
    [['recipient-identity'], 'matched compared indeterminateLoci'],
    [BOTH_IDENTITIES, 'loci'],
  ],
  LocusMatch: [[BOTH_IDENTITIES, 'locus donor recipient matched hostVersusGraft graftVersusHost']],

  Source: [
    [
      ANY_READER,
      'name displayName contact timeZone donationSystems unitSystems patterns applicationTerms handlingTerms components lastImportAt openRejections counts',
    ],
    [ANY_READER, 'standsFor lastEventAt jobs screeningTerms expectEvery'],
    [TRACE_OR_WRITE, 'rejections imports mappings savedTables feeds'],
    [TRACE, 'books'],
  ],
  Erasure: [[BOTH_IDENTITIES, 'done duty patients records cases openTasks tellingIds']],
  Job: [[ANY_READER, 'id kind startedAt']],
  Books: [
    [TRACE, 'unansweredDeliveries orphans rowsInDoubt'],
    [DIRECTORY_AND_TRACE, 'answeredPlaces'],
  ],
  UnansweredDelivery: [[TRACE, 'unit name at to origin']],
  Orphan: [[TRACE, 'number likelyMatches recordIds origins']],
  RowInDoubt: [[TRACE, 'doubtId cause name recordIds origin']],
  AnsweredPlace: [[DIRECTORY_AND_TRACE, 'placeId name deliveries']],
  WithdrawalPreview: [
    [['write'], 'deleted restored kept cases replacedImport'],
    [TRACE, 'people'],
  ],
  // disclosure/redact.ts withholds the names of files and sheets.
  Origin: [[{ anyOf: ['trace', 'investigate'] }, 'source file sheet row text recordId importId']],
  ComponentTerms: [[ANY_READER, 'component terms']],
  SavedTable: [[TRACE_OR_WRITE, 'mapping headings roles statuses']],
  // Some fields of the next four types can name a patient. disclosure/redact.ts withholds those values.
  Rejection: [[TRACE_OR_WRITE, 'id at code message file place units']],
  PastImport: [
    [TRACE_OR_WRITE, 'id at actor name report state canBeWithdrawn withdrawnAt withdrawnBy reason'],
  ],
  ImportReport: [
    [TRACE_OR_SEND, 'created updated unchanged deleted skipped skippedTypes rejected issues tables importId'],
    [TRACE_OR_WRITE, 'investigations withdrawal'],
  ],
  ImportedTable: [[TRACE_OR_SEND, 'file sheet outcome basis mapping doubts headings rows']],
  ImportIssue: [[TRACE_OR_SEND, 'severity code message file entry count']],
  ChangedInvestigation: [[TRACE_OR_WRITE, 'id status newTasks reopenedTasks closedTasks withdrawnTasks']],
  UserError: [[{ anyOf: ['write', 'investigate', 'send'] }, 'code message']],
  AuditRecord: [[['audit'], 'at actor action operation detail subjects outcome']],

  // src/disclosure/cases/ withholds the texts, people and places that the caller's other scopes do not allow.
  Investigation: [
    [
      INVESTIGATE,
      'id title titleWithheld reason reasonWithheld status question openedAt openedBy donors tasks taskCount',
    ],
    [
      INVESTIGATE,
      'openTasks overdueTasks nextDue schedule events changes changedAt gapCount upToDate closings mayClose revision',
    ],
    [INVESTIGATE, 'drill timings takesStarts'],
    [INVESTIGATE_AND_TRACE, 'trace openingTrace scan'],
  ],
  CaseTiming: [[INVESTIGATE, 'part tasks done seconds']],
  Task: [
    [
      INVESTIGATE,
      'id number version kind open outcome outcomes attempts testResult due overdue duty followUp addedAt withdrawnAt',
    ],
    [
      INVESTIGATE,
      'instruction settled mergedInto person holder workbookSource events bags gap steps changes',
    ],
  ],
  TaskBag: [[INVESTIGATE, 'unit name description expirationDate fate exposure when holder place origins']],
  TaskGap: [[INVESTIGATE, 'code advice particulars resourceId recordIds origins']],
  Step: [[INVESTIGATE, 'outcome note noteWithheld result at recordedAt actor']],
  CaseChange: [[INVESTIGATE, 'kind at text task']],
  CaseEvent: [[INVESTIGATE, 'name description at actor isOwnToHospital']],
  Closing: [[INVESTIGATE, 'at actor conclusion conclusionWithheld']],
  Schedule: [[INVESTIGATE, 'name title citation events']],
  Office: [[INVESTIGATE, 'name address phone']],
  SiteText: [[INVESTIGATE, 'name text isOwn schedule']],
  ScanMatch: [[INVESTIGATE, 'units needsProductCode tasks']],
  InvestigationTotals: [[INVESTIGATE, 'open needingReview unchecked overdueTasks']],
  InvestigationPayload: [[INVESTIGATE, 'investigation task userErrors']],

  ...Object.fromEntries(
    Object.entries({
      PersonDetails: 'name birthDate numbers telecom address nextOfKin died',
      Viewer: 'actor scopes sources tileUrl tileCredit',
      Version:
        'versionId lastUpdated importedAt from until deleted json editedBy mergedInto mergedFrom changes',
      ElementChange: 'element from to',
      FindingCount: 'code count',
      SkippedType: 'resourceType count',
      ResourceCount: 'resourceType count',
      PageInfo: 'hasPreviousPage hasNextPage startCursor endCursor',
      Identifier: 'system value use type period assigner',
      Reference: 'reference type identifier display',
      Quantity: 'value comparator unit system code text',
      Range: 'low high',
      Ratio: 'numerator denominator',
      Attachment: 'contentType size title url data',
      Coding: 'system code display',
      CodeableConcept: 'codings text',
      Period: 'start end',
      Position: 'latitude longitude altitude',
      Address: 'use type text lines city district state postalCode country',
      ContactPoint: 'system value use',
      Contact: 'purpose name telecom address',
      OpeningHours: 'days allDay opens closes',
      Closure: 'description during',
      VirtualService: 'channelType address additionalInfo maxParticipants sessionKey',
      MolecularLocation:
        'kind start end coordinateSystem description strand organism build accession chromosome startCytoband endCytoband',
      Cytoband: 'text arm region band subBand',
      Representation: 'focus forms codes literal resolvable',
      Genotype: 'locus alleles doubt',
      ...Object.fromEntries(
        'Version Organization Product Gap Recipient Person Join TraceNode TraceEdge SharedSource MolecularDefinition AuditRecord PastImport Rejection Investigation Task TaskBag CaseChange UnansweredDelivery Orphan RowInDoubt Alert ReportedBag'
          .split(' ')
          .flatMap((node) => [
            [`${node}Connection`, CONNECTION],
            [`${node}Edge`, EDGE],
          ]),
      ),
    }).map(([type, fields]): [string, Grant[]] => [type, [[ANYONE, fields]]]),
  ),
};

export function ruleOf(type: string, field: string): Rule | undefined {
  return GRANTS[type]?.find(([, fields]) => fields.split(' ').includes(field))?.[0];
}

/**
 * The root fields that perform no operation, and that have been made to keep a bound caller to its own. Any other is closed
 * to such a caller, so a new one cannot forget.
 */
const OPEN_TO_BOUND =
  `viewer alerts node resource versions audit sources source product products investigationTotals siteTexts office
  investigationRevision location locations matchLocation lowestCommonAncestor dataQuality organization organizations
  molecularDefinition molecularDefinitions haplotypesContaining haplotypeDifference`.split(/\s+/);
const OF_OWN_SOURCE = ['counts', 'rejections', 'imports', 'books', 'jobs', 'feeds'];

/** Whether a bound caller may read this field of this parent. */
export function isOpenToBound(caller: Caller, type: string, field: string, parent: unknown): boolean {
  if (type === 'Query') return OPEN_TO_BOUND.includes(field);
  if (type === 'Source') return !OF_OWN_SOURCE.includes(field) || ownsSource(caller, (parent as Source).name);
  const isPersonalRecord =
    type === 'Patient' ||
    (type === 'ClinicalRecord' && field === 'identifiers') ||
    (type === 'MolecularDefinition' && isPersonal(parent as Ref));
  return !isPersonalRecord || ownsRecord(caller, parent as Ref);
}
