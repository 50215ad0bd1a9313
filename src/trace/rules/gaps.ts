/** Each gap's stable code, with what it means and what to look for. No message names a person. */
export const GAP_MESSAGES = {
  UNKNOWN_FATE:
    'No record says what became of this unit. Ask its last holder for the transfusion, disposal or stock record.',
  ISSUED_NOT_CONFIRMED:
    'This record hands a unit out, and none confirms that it was given or returned. Ask the ward for the administration record.',
  APPLIED_TO_NOBODY:
    'The unit was applied, but no record says to whom. Ask the hospital for the Procedure and its subject.',
  PROCESSED_WITHOUT_CHILD:
    'The unit was processed, but nothing made from it is on record. Ask the processing facility for its products.',
  UNRESOLVED_REFERENCE:
    'This record refers to something that has not been imported, or was deleted. Import it and trace again.',
  UNUSABLE_REFERENCE:
    'This record names a product, donor or parent in a way that cannot be followed. Read the record, and ask its sender for a reference.',
  NO_DONOR:
    'The lineage ends here without a donor. Ask the collecting facility for its records of this donation.',
  NO_UNITS:
    'The start is known, but no unit is on record for it (in the period, if one was given). Check that every source has been imported.',
  CONFLICTING_RECORDS:
    'Records contradict each other. Compare them with the originals, and correct the wrong one.',
  LINEAGE_LOOP: 'This unit is among its own ancestors. Check its `parent` with the processing facility.',
  POSSIBLE_DERIVATIVE:
    'This unit carries the same source event as a traced one and states neither parent nor donor, so it may have been made from it. Ask what it was made from.',
  POSSIBLE_USE:
    'This record names only a donation number that a traced unit also carries. Ask which bag was given.',
  AMBIGUOUS_REFERENCE:
    'This record names only a donation number, or an identifier that several units share. Ask which unit it was.',
  AMBIGUOUS_START: 'All of them were traced. To trace one, add its product code and division.',
  NONSTANDARD_REFERENCE:
    'This record names the unit or its donation in a way that FHIR does not provide for a use, so it counts as a possible exposure. Ask whether the unit was given, and which.',
  UNCONFIRMED_USE:
    'This record has the unit delivered to, kept for or reported by a patient, and none confirms that it was given. Ask for the administration record.',
  UNDECLARED_NUMBER:
    "Nothing declares this to be the number of the donation, so whoever is reached only through it is possibly exposed. Check the record; if it is an identifier, declare its system in the source's settings.",
  MENTIONED_WITH_PATIENT:
    'This record about a patient names the unit or its donation, and does not say whether they gave or received it. Read the record, and ask its sender.',
  REJECTED_RECORD:
    'It names a unit, person or place of this trace, and could not be imported. Have it mended and import it, or dismiss the rejection with a reason.',
  IMPORT_AGAIN:
    'Records that were skipped before may hold such numbers. Import all of its files again, or dismiss this with a reason.',
  UNKNOWN_FOCUS:
    'This Procedure was done on someone other than its subject, who is not a Patient on record. Ask who that was.',
  SHARED_IDENTIFIER:
    'An identifier is shared by records that could not be joined, so a record of the same person or unit may be missing here. Link or correct them.',
  UNDATED: 'This record has no date, so it was kept inside the period. Ask for its date.',
  UNFINISHED_MOVE:
    'This move is not recorded as arrived, so the unit may be at either end. Ask the receiver.',
  UNDATED_MOVE:
    'This record places the unit but gives no time, so it may have been there at any time. Ask for the time.',
  MOVE_WITHOUT_PLACE: 'This move names no usable destination. Ask the sender where the unit went.',
  MOVE_WITHOUT_UNIT: 'This move touches the place but names no unit. Ask what it carried.',
  UNRECORDED_MOVE:
    'This record finds the unit where the others do not put it, so it may have been in either place. Look for the missing move.',
  UNORDERED_MOVES: 'The times of this move and another do not say which came first. Ask for the exact times.',
  UNCERTAIN_STAY:
    'The records allow that this unit was in the place during the period, but do not prove it. It is included; check the logs of the place.',
  UNKNOWN_ARRIVAL:
    'This unit was first counted in the place after the period, and no record says when it came. It is not included; check the logs of the place.',
  UNKNOWN_SPLIT_TIME:
    'The records do not say whether this unit was made before its parent was in the place. It is included; ask for the time of processing.',
} as const;

export type GapCode = keyof typeof GAP_MESSAGES;
