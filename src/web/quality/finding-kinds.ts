// How each kind of finding is put to the keeper of a registry, the most pressing first.

export const FINDING_KINDS: Partial<Record<string, { title: string; advice: string }>> = {
  EDIT_REPLACED: {
    title: 'Edits that a file replaced',
    advice:
      'The place’s history shows what was lost. Make the edit again if it still holds, and tell the source.',
  },
  DUPLICATE_SIBLINGS: {
    title: 'Possible duplicates',
    advice: 'These lie in one place, and have the same or nearly the same name.',
  },
  DUPLICATE_IDENTIFIER: {
    title: 'Shared identifiers',
    advice: 'Merge them if they are one, or else correct a code.',
  },
  UNRESOLVED_REFERENCE: {
    title: 'Missing parents and records',
    advice: 'Import what is missing, or choose another parent.',
  },
  SWAPPED_COORDINATES: {
    title: 'Swapped coordinates',
    advice: 'With latitude and longitude swapped, these would lie where one expects them.',
  },
  OUTSIDE_BOUNDARY: {
    title: 'Outside their boundary',
    advice: 'The first place lies outside the boundary of the second. Correct its position or its parent.',
  },
  POSITION_OUT_OF_RANGE: { title: 'Positions off the globe', advice: 'Set them on the map.' },
  ACTIVE_UNDER_INACTIVE: {
    title: 'Active in a closed place',
    advice: 'The first place is active, and lies in the second, which is closed.',
  },
  KIND_WITH_DETAILS: {
    title: 'Classes with a place’s details',
    advice: 'A record of the mode “kind” stands for a class, such as any ambulance.',
  },
  NO_NAME: { title: 'No name', advice: 'Nobody can search for these.' },
  NO_POSITION: { title: 'No position', advice: 'No map and no search by distance finds these.' },
};

/** The server's message of these codes says more than the advice does. */
export const WITH_MESSAGE = [
  'EDIT_REPLACED',
  'DUPLICATE_IDENTIFIER',
  'UNRESOLVED_REFERENCE',
  'KIND_WITH_DETAILS',
];
