// The usual headings, in English, French, Spanish, Portuguese and German. Case, accents, punctuation, the order of the
// words and small words such as "of" do not matter, and "no" stands for any word for a number or an id.
import { plainWords } from '../cells/text';
import type { Role, Status } from './mapping';
import { statusReader } from './status-words';

const SMALL_WORDS = new Set('of the de du des d la le l del da do der'.split(' '));
const SYNONYMS = new Map([
  ...'no nr nro num number numero nummer n id identifier identification identifiant identificador'
    .split(' ')
    .map((word) => [word, 'no'] as const),
  ...'name nom nombre nome'.split(' ').map((word) => [word, 'name'] as const),
  ...'code codigo cod'.split(' ').map((word) => [word, 'code'] as const),
  ...'type tipo typ'.split(' ').map((word) => [word, 'type'] as const),
  ...'date fecha data datum'.split(' ').map((word) => [word, 'date'] as const),
]);

/** Each of the phrases with `word` added. */
const withWord = (phrases: string, word: string): string => phrases.replaceAll(',', ` ${word},`) + ` ${word}`;

const FACILITY =
  'facility, health facility, facil, hf, hospital, clinic, site, établissement, formation sanitaire, fosa, structure, hôpital, establecimiento, establecimiento de salud, estabelecimento, unidade sanitária, unidade de saúde, Einrichtung, Krankenhaus';
const PLACE = `${FACILITY}, location, place, org unit, organisation unit`;
const ORGANIZATION = 'organization, organisation, organización, organização';
const BAG =
  'donation, unit, bag, blood unit, blood bag, pack, don, poche, donación, bolsa, unidad, doação, Spende, Konserve';
const PATIENT = 'patient, recipient, recip, receveur, paciente, receptor, Empfänger';
const DONOR = 'donor, external donor, donneur, donante, doador, dador, Spender';
const PARENT =
  'parent, parent location, parent org unit, parent organization, parent organisation, part of, padre, pai, übergeordnet';
const LOT = 'lot, batch, lote, Charge';
const SUPPLY =
  'bag, blood bag, empty bag, pack, container, kit, set, collection set, apheresis kit, filter, reagent, additive, anticoagulant, solution, poche, bolsa, Beutel';
const MACHINE = 'machine, device, separator, centrifuge, instrument';
const SERIAL = 'serial, série, piece';
const ADDRESS = 'address, adresse, dirección, endereço, morada, Anschrift';
const PHONE =
  'phone, phone no, telephone, telephone no, tel, mobile, teléfono, telefone, Telefon, Telefonnummer';

/** For each role, the lists of headings from the surest down. */
type Vocabulary = Partial<Record<Role, string[]>>;

const OF_UNITS: Vocabulary = {
  donation: [
    `DIN, ISBT no, Spendennummer, Spendenummer, Konservennummer, Konserven no, Spenden no, 製剤番号, ${withWord(BAG, 'no')}`,
    `donation, bag, don, bolsa, poche, ${withWord('tissue, graft, bottle', 'no')}`,
  ],
  lot: [`${withWord(LOT, 'no')}, ${LOT}, Chargennummer`],
  serial: [`${withWord(SERIAL, 'no')}, ${SERIAL}, Seriennummer`],
  supply: [
    [
      ...['lot', 'lot no', 'batch', 'batch no', 'lote', 'Charge'].map((word) => withWord(SUPPLY, word)),
      ...['no', 'serial', 'serial no'].map((word) => withWord(MACHINE, word)),
      'machine, separator, Beutelcharge',
    ].join(', '),
  ],
  quantity: ['quantity, qty, pieces, quantité, cantidad, quantidade, Menge, Anzahl, Stück'],
  product: [
    'product code, component code, code produit, código producto, código produto, Produktcode, ISBT product code',
    'product, component, product type, component type, product name, component name, blood product, tissue type, graft type, produit, producto, componente, hemocomponente, hemoc, produto, Produkt, Präparat',
  ],
  division: ['division, division code, split, aliquot, Teilung, divisão'],
  status: [
    'status, unit status, fate, final fate, disposition, statut, devenir, estado, situação, Verbleib',
    'event, action, outcome, état, événement, evento, Ereignis',
  ],
  time: [
    'date, date time, datetime, date and time, event date, status date, timestamp, date et heure, fecha y hora, data e hora, fecha hora, data hora, Zeitpunkt',
  ],
  timeOfDay: ['time, heure, hora, Uhrzeit, Zeit'],
  recipient: [
    `MRN, recip MRN, patient MRN, recipient MRN, medical record no, IPP, prontuário, historia clínica, no historia clínica, NHC, Patientennummer, Patienten no, ${withWord(PATIENT, 'no')}`,
    'hospital no, NHS no, IP no, UHID, Fallnummer',
  ],
  recipientName: [
    `Patientenname, baby name, ${withWord(PATIENT, 'name')}`,
    PATIENT,
    'first name, given name, forename, prénom, Vorname',
  ],
  familyName: ['last name, family name, surname, nom de famille, apellido, apellidos, sobrenome, Nachname'],
  birthDate: [
    'birth date, DOB, patient DOB, date de naissance, fecha de nacimiento, data de nascimento, Geburtsdatum, Geb. Datum',
  ],
  sex: ['sex, gender, sexe, sexo, Geschlecht'],
  phone: [PHONE],
  address: [`${ADDRESS}, patient address, home address`],
  donor: [`Spendernummer, ${withWord(DONOR, 'no')}`, DONOR],
  donorName: [`Spendername, ${withWord(DONOR, 'name')}`],
  place: [
    'place, location, storage location, ward, issue to location, issued to ward, shipped to, destination, venue, lieu, service, servicio, sala, setor, enfermaria, Station, Ort',
  ],
  parent: [
    `parent, made from, source unit, ${withWord('parent, parent unit, parent bag', 'no')}, parent unit, parent bag, parent DIN, parent product`,
  ],
  pooledInto: ['pooled into, pooled in, pooled to, into pool'],
  expiry: [
    'expiry, expiry date, expiration, expiration date, expires, péremption, date de péremption, caducidad, fecha de caducidad, vencimiento, fecha de vencimiento, validade, data de validade, Verfallsdatum',
  ],
  remark: [
    'remark, remarks, comment, comments, note, notes, reason, remarque, commentaire, motif, observaciones, motivo, observações, obs, Bemerkung, Bemerkungen, Kommentar, Grund',
  ],
  asked: ['fhirtrace key'],
};

const OF_PLACES: Vocabulary = {
  id: [
    `no, uid, geo id, shape id, ${withWord(`${PLACE}, ${ORGANIZATION}`, 'no')}`,
    `code, MFL code, pcode, ODS code, ${withWord(`${PLACE}, ${ORGANIZATION}`, 'code')}`,
    'external reference, ext ref, référence externe',
  ],
  name: [
    withWord(`${PLACE}, ${ORGANIZATION}`, 'name'),
    'name, shape name, Bezeichnung',
    `${FACILITY}, ${ORGANIZATION}`,
    'official name, display name, trading name, nome fantasia, no fantasia, raison sociale, RS',
  ],
  aliases: [
    'alias, aliases, other names, alternate names, alternative names, alternate name, former name, also known as',
  ],
  parent: [
    `${withWord(PARENT, 'no')}, ${withWord(PARENT, 'code')}, parent uid, ref ext parent 1`,
    `${PARENT}, parent 1, ${withWord(PARENT, 'name')}`,
  ],
  level: ['level, admin level, niveau, nivel, Ebene'],
  type: [`type, Art, ${withWord(`${PLACE}, ${ORGANIZATION}`, 'type')}`],
  status: [
    'status, operational status, operation status, operating status, functional status, functional, statut, situação',
  ],
  closed: [
    'closed date, close date, closing date, date de fermeture, fecha de cierre',
    'deleted, closed, is deleted, is closed',
  ],
  latitude: ['latitude, lat, latitud, Breitengrad, Breite, GPS latitude', 'y'],
  longitude: ['longitude, long, lon, lng, longitud, Längengrad, Länge, GPS longitude', 'x'],
  position: [
    'geometry, coordinates, position, GPS, GPS coordinates, lat long, lat lon, geolocation, coordonnées, coordenadas, Koordinaten',
    'location',
  ],
  address: [`${ADDRESS}, physical address, facility address, street address, street, logradouro`],
  city: [
    'city, town, city town, ville, ciudad, cidade, localidad, Stadt, Ort',
    'municipality, municipio, commune, Gemeinde',
  ],
  state: ['state, estado, UF, Bundesland', 'province, provincia'],
  postcode: [
    'postcode, post code, postal code, zip, zip code, code postal, código postal, CEP, PLZ, Postleitzahl',
  ],
  phone: [PHONE],
  record: ['FHIR record'],
};

/** Levels of a hierarchy, from the top down. Words in one text are alternatives, of which a table nests only one. */
const LEVELS = [
  'country, pays, país, Land',
  'state, estado, Bundesland, UF',
  'region, região, Regierungsbezirk',
  'province, provincia, governorate',
  'zone, zona',
  'department, département, departamento, prefecture',
  'county, Landkreis, Kreis, cercle',
  'district, health district, district sanitaire, distrito, Bezirk, LGA, woreda, zone de santé',
  'sub county, constituency, sub district, sous-préfecture, arrondissement, council, posto administrativo',
  'municipality, commune, municipio, Gemeinde, chiefdom, payam, aire de santé',
  'ward, parish, kebele, boma',
  'village',
];

/** Where a unit is kept, from the top down. */
const STORAGE_LEVELS = [
  'room, salle, Raum',
  'freezer, tank, dewar, fridge, refrigerator, congélateur, cuve, congelador, tanque, Gefrierschrank, Kühlschrank',
  'shelf, canister, étagère, estante, prateleira, Fach',
  'rack, cane, portoir, Gestell',
  'box, goblet, boîte, caja, caixa',
];

/** The heading of an event's date has one of these, or the word for its status, as in "Date returned". */
const EVENT_NOUNS: Partial<Record<Status, string>> = {
  collected:
    'donation, bleed, bleeding, don, prélèvement, donación, extracción, coleta, doação, Spende, Entnahme',
  available: 'receipt, réception, recepción, recebimento, Eingang',
  shipped: 'shipping, shipment, dispatch, dispatched, despatched, expédition, envío, envio, Versand',
  reserved: 'crossmatch, reservation, reserva',
  issued: 'issue, délivrance, Ausgabe',
  transfused: 'transfusion, transfusão, implant, implantation, infusion, transplant',
  returned: 'return, retour, devolución, devolução, Rückgabe',
  discarded: 'discard, disposal, destruction, descarte, Vernichtung',
};
const DATE_WORDS = new Set('date time on at and heure hora am fecha data datum'.split(' '));

/** The two forms in which a heading is looked up: its words in order of the alphabet, and run together as written. */
function keysOf(heading: string): string[] {
  const spaced = heading
    .slice(0, 200)
    .normalize('NFKC')
    .replace(/\([^)]*\)/g, ' ')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/#$/, ' no');
  const words = plainWords(spaced);
  const essential = words.filter((word) => !SMALL_WORDS.has(word)).map((word) => SYNONYMS.get(word) ?? word);
  return [[...new Set(essential)].sort().join(' '), words.join('').replace(/(?:id|number)$/, 'no')];
}

function lookUpIn<Value>(lists: [phrases: string, Value][]): (heading: string) => Value | undefined {
  const index = new Map(
    lists.toReversed().flatMap(([phrases, value]) =>
      phrases
        .split(', ')
        .flatMap(keysOf)
        .map((key) => [key, value] as const),
    ),
  );
  return (heading) =>
    keysOf(heading)
      .map((key) => index.get(key))
      .find((value) => value !== undefined);
}

export interface HeadingMeaning {
  role: Role;
  /** 0 is the surest. */
  rank: number;
}

function meaningsIn(vocabulary: Vocabulary): (heading: string) => HeadingMeaning | undefined {
  return lookUpIn(
    Object.entries(vocabulary).flatMap(([role, lists]) =>
      lists.map((phrases, rank): [string, HeadingMeaning] => [phrases, { role: role as Role, rank }]),
    ),
  );
}

export const unitHeading = meaningsIn(OF_UNITS);
const plainPlaceHeading = meaningsIn(OF_PLACES);
const OF_DETAILS: Role[] = ['latitude', 'longitude', 'address', 'postcode', 'phone'];

/** A database may put two letters for the kind of value before each heading, as in NU_LATITUDE. */
export function placeHeading(heading: string): HeadingMeaning | undefined {
  const bare = /^[A-Z]{2}_/.test(heading) ? plainPlaceHeading(heading.slice(3)) : undefined;
  return plainPlaceHeading(heading) ?? (bare && OF_DETAILS.includes(bare.role) ? bare : undefined);
}

export const storageDepth = lookUpIn(
  STORAGE_LEVELS.map((phrases, depth) => [`${phrases}, ${withWord(phrases, 'no')}`, depth]),
);
const statusOfNoun = lookUpIn(
  Object.entries(EVENT_NOUNS).map(([status, phrases]) => [phrases, status as Status]),
);
const readStatus = statusReader({ table: 'units' });

/** What happened on the dates under this heading. `holdsDates` lets a heading such as "Returned" count without a word for a date. */
export function statusOfDateHeading(heading: string, holdsDates = false): Status | undefined {
  const spaced = heading
    .slice(0, 200)
    .replace(/\([^)]*\)/g, ' ')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  const words = plainWords(spaced.replace(/(?<=\p{L})s?datum\b/iu, ' datum'));
  const event = words.filter((word) => !DATE_WORDS.has(word) && !SMALL_WORDS.has(word)).join(' ');
  if (!event || !(holdsDates || words.some((word) => DATE_WORDS.has(word)))) return undefined;
  return statusOfNoun(event) ?? readStatus(event).meaning;
}

export const namesOrganization = lookUpIn([[`${ORGANIZATION}, ${withWord(ORGANIZATION, 'name')}`, true]]);
const namedLevel = lookUpIn(
  LEVELS.map((phrases, depth) => [`${phrases}, ${withWord(phrases, 'name')}`, depth]),
);

/** How far down a level with this heading lies, or undefined if it is no level's. */
export function levelDepth(heading: string): number | undefined {
  const numbered =
    /^(?:adm(?:in)?(?:level)?|level|orgunitlevel|niveau|nivel|name(?=_))_? ?_?(\d)_? ?(?:name|en|fr|es|pt)?$/i.exec(
      heading,
    );
  return numbered ? Number(numbered[1]) : namedLevel(heading);
}

export function isKnownHeading(heading: string): boolean {
  return (
    heading !== '' &&
    (unitHeading(heading) ?? placeHeading(heading) ?? levelDepth(heading) ?? statusOfDateHeading(heading)) !==
      undefined
  );
}

/** Whether a column of supplies holds the serial numbers of machines, and so no lots. */
export function isMachineHeading(heading: string): boolean {
  const has = (words: string): boolean =>
    new RegExp(`\\b(?:${words.replaceAll(', ', '|')})`, 'i').test(heading);
  return has(MACHINE) && !has(LOT);
}

export const ALIASES_HEADING = 'Other names (with ; between them)';
