// Plain words for the codes that senders most often give without any display.
import type { ConceptFragment } from '../generated/graphql';

const FORMS: Partial<Record<string, string>> = {
  si: 'Site',
  bu: 'Building',
  wi: 'Wing',
  wa: 'Ward',
  lvl: 'Floor',
  co: 'Corridor',
  ro: 'Room',
  bd: 'Bed',
  ve: 'Vehicle',
  ho: 'House',
  ca: 'Cabinet',
  rd: 'Road',
  area: 'Area',
  jdn: 'Jurisdiction',
  vi: 'Virtual',
};
const ROLES: Partial<Record<string, string>> = {
  HOSP: 'Hospital',
  GACH: 'General hospital',
  PSYCHF: 'Psychiatric facility',
  RH: 'Rehabilitation hospital',
  CHR: 'Chronic care facility',
  HU: 'Hospital unit',
  ER: 'Emergency room',
  ETU: 'Trauma unit',
  ICU: 'Intensive care unit',
  PEDICU: 'Children’s intensive care unit',
  PEDNICU: 'Newborn intensive care unit',
  PEDU: 'Children’s unit',
  CCU: 'Coronary care unit',
  BMTU: 'Bone marrow transplant unit',
  HD: 'Haemodialysis unit',
  HLAB: 'Hospital laboratory',
  INLAB: 'Inpatient laboratory',
  OUTLAB: 'Outpatient laboratory',
  HRAD: 'Radiology unit',
  PHARM: 'Pharmacy',
  INPHARM: 'Inpatient pharmacy',
  OUTPHARM: 'Outpatient pharmacy',
  MBL: 'Medical laboratory',
  OF: 'Outpatient facility',
  PC: 'Primary care clinic',
  FMC: 'Family medicine clinic',
  GIM: 'General medicine clinic',
  DENT: 'Dental clinic',
  PROFF: 'Practitioner’s office',
  SU: 'Surgery clinic',
  ONCL: 'Oncology clinic',
  HEM: 'Haematology clinic',
  OB: 'Obstetrics clinic',
  PEDC: 'Children’s clinic',
  NCCF: 'Nursing or care facility',
  SNF: 'Skilled nursing facility',
  RTF: 'Residential treatment facility',
  AMB: 'Ambulance',
  MOBL: 'Mobile unit',
  PTRES: 'Patient’s home',
  SCHOOL: 'School',
  WORK: 'Workplace',
  COMM: 'Community location',
  CSC: 'Community service centre',
  DX: 'Diagnostics unit',
  RADDX: 'Radiology diagnostics unit',
  CVDX: 'Cardiovascular diagnostics unit',
};

/** The sender's own words come first. An unknown code is shown as it is. */
export function conceptWords(concept: ConceptFragment | null): string | undefined {
  const { text, codings = [] } = concept ?? {};
  const known = codings.map(
    ({ system, code }) =>
      (system?.endsWith('physical-type')
        ? FORMS
        : /RoleCode$|^urn:oid:2\.16\.840\.1\.113883\.5\.111$/.test(system ?? '')
          ? ROLES
          : system
            ? {}
            : { ...FORMS, ...ROLES })[code ?? ''],
  );
  return (
    [text, ...codings.map(({ display }) => display), ...known, codings[0]?.code].find(
      (each) => typeof each === 'string',
    ) ?? undefined
  );
}
