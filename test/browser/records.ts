// Invented records.
const PRODUCT = 'BiologicallyDerivedProduct';

export function place(id: string, name: string, parent?: string, more = {}) {
  return {
    resourceType: 'Location',
    id,
    name,
    ...(parent && { partOf: { reference: `Location/${parent}` } }),
    ...more,
  };
}

export function patient(id: string, name: string) {
  return { resourceType: 'Patient', id, name: [{ text: name }] };
}

export function unit(
  id: string,
  status: string,
  origin: { donor: string } | { parent: string },
  text = 'Bone',
) {
  return {
    resourceType: PRODUCT,
    id,
    productCode: { text },
    productStatus: { code: status },
    ...('donor' in origin
      ? { collection: { source: { reference: `Patient/${origin.donor}` } } }
      : { parent: [{ reference: `${PRODUCT}/${origin.parent}` }] }),
  };
}

export function given(unitId: string, recipient: string) {
  return {
    resourceType: 'Procedure',
    id: `${unitId}-to-${recipient}`,
    status: 'completed',
    subject: { reference: `Patient/${recipient}` },
    used: [{ reference: { reference: `${PRODUCT}/${unitId}` } }],
  };
}

export function times<T>(count: number, make: (number: number) => T | T[]) {
  return Array.from({ length: count }, (_, index) => make(index + 1)).flat() as T[];
}
