import type { Node } from '../records/node';

/** Each gap's stable code, with what it means and what to look for. No message names a person. */
export const GAP_MESSAGES = {
  UNKNOWN_FATE:
    'No record says what became of this unit. Ask its last holder for the transfusion, disposal or stock record.',
  ISSUED_NOT_CONFIRMED:
    'This record hands a unit out, and none confirms that it was given or returned. Ask the ward for the administration record.',
  APPLIED_TO_NOBODY:
    'The unit was applied, but no record says to whom. Ask the hospital for the Procedure and its subject.',
  PAST_EXPIRY:
    'It is past its expiry, so it is unlikely to be in stock. Ask its holder whether it was given, discarded or is still there.',
  NO_WORD_SINCE_DELIVERY:
    'It was handed to another organization, and nothing has been heard of it since. Ask the receiver whether it was given, discarded or is still there.',
  UNANSWERED_RECEIVER:
    'One label went to several receivers, so it may stand for several bags, and not all have answered. Ask this one what became of its bag.',
  STALE_BOOKS:
    "Its holder has stopped sending, so it may have been given since. Ask for the holder's newer records.",
  PAST_USUAL_LIFE:
    'It has no expiry on record, and its component does not usually keep this long. Ask its holder whether it was given, discarded or is still there.',
  CALLED_UNAVAILABLE:
    'One source has it in stock, and this one calls it unavailable without saying why. Ask whether it was given or discarded.',
  SEEN_AFTER_FATE:
    'It was counted or moved after its use or discard, so it may still be there. Have someone look for it, and correct the wrong record.',
  QUANTITY_LEFT:
    'Some pieces are not accounted for. Ask its holder how many are left, and who received the others.',
  MAY_BE_LOT:
    "This record calls it available, and is tied to its use or discard only by an identifier that may be a lot's. Ask whether a piece is left. If that identifier names single units, declare its system in the source's settings.",
  UNCLEAR_PROCEDURE:
    "This Procedure's code does not say whether the unit was given, so it counts as a possible exposure. Ask whether it was, and add the code to the source's settings.",
  MODIFIER_EXTENSION:
    'This record has a modifier extension, which may change or reverse what it says. Ask its sender what it means.',
  REPLACED_USE:
    'By an earlier version of this record, the unit went to someone who is not among the recipients. Ask whether that was a mistake, or whether the id was used again.',
  UNIT_NOT_NAMED:
    'This transfusion or transplant names no unit, so a donor may be missing. Ask for the number on the bag.',
  POOL_NUMBER:
    'This pool lists donation numbers, and does not say which units went in or which number is its own. Whoever is reached only this way is possibly exposed. Ask the pooling facility for its record.',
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
  START_NOT_FOUND:
    'Nothing was traced from this start, so its recipients may be missing. Check it, or import the records that hold it.',
  SEVERAL_MAKERS: "The lots of all of them were traced. To trace one maker's, give it as MAKER|LOT.",
  SUPPLY_WITHOUT_UNIT:
    'This record used the lot, and no unit could be found for it. Ask its sender which donation or unit it was about.',
  UNKNOWN_SUPPLY:
    'These records are from about the same time, and do not say which lot or machine was used, or give a number that only contains this one. Ask their sender.',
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
  ROWS_IN_DOUBT:
    'These rows are in doubt, so their exposures count as possible and they take no bag off the list to stop. Ask the sender, and then withdraw or keep them.',
  UNFINISHED_IMPORT:
    'It has not finished, and the rest of it could change this answer. If it was interrupted, import the same files again, or withdraw it.',
  UNFINISHED_WORK:
    'It has not finished, and could change this answer. A running server or the next command goes on with it; then trace again.',
  NEAR_NUMBER:
    'Whoever was given a unit under that number is possibly exposed. Ask the sender to check it against the bag, and to send the row again.',
  SIMILAR_DONOR:
    "This donor has the start's name and birth date, or its number but for zeros. Their donations are followed too, as possible. Find out whether they are one person.",
  IMPORT_AGAIN:
    'Records that were skipped before may hold such numbers. Import all of its files again, or dismiss this with a reason.',
  UNKNOWN_FOCUS:
    'This Procedure was done on someone other than its subject, who is not a Patient on record. Ask who that was.',
  SHARED_IDENTIFIER:
    'An identifier is shared by records that could not be joined, so a record of the same person or unit may be missing here. Find out whether they are the same, and link or correct them only if they are.',
  PERSON_ERASED:
    'This person was erased, so nobody can say who it was, tell them, or find their other records. Nothing can fill this gap.',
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
  SAME_PLACE_ELSEWHERE:
    'Another source has its own record of this place, and the units that it puts there may be missing here. Trace an incident in that one too.',
  UNKNOWN_ARRIVAL:
    'This unit was first counted in the place after the period, and no record says when it came. It is not included; check the logs of the place.',
  UNKNOWN_SPLIT_TIME:
    'The records do not say whether this unit was made before its parent was in the place. It is included; ask for the time of processing.',
} as const;

export type GapCode = keyof typeof GAP_MESSAGES;

/** A gap as a rule reports it, before it is added to a trace. */
export interface FoundGap {
  code: GapCode;
  record: string;
  /** See `Gap.records`. */
  records?: string[] | undefined;
  detail?: string | undefined;
  /** The time and place to show with the gap, if they are not the record's own. */
  since?: string | null | undefined;
  place?: Node | undefined;
}
