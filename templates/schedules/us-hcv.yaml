# These are reminders, and not legal advice. Check them against the rules that bind you.
# For HCV, 42 CFR 482.27 can be read to count the 12 weeks from the first notice. If you read it so, enter that date for both.
title: United States, lookback for HCV
citation: 21 CFR 610.47; 42 CFR 482.27
events:
  reactive-test: The donor's reactive test
  other-evidence: We learned of other reliable evidence of infection
  further-test-positive: The further test was positive
  further-test-unavailable: No further test is available, or it is exempted
  further-test-negative: The further test was negative
  further-test-indeterminate: The further test was indeterminate
  notice-received: The hospital was told
  results-received: The hospital received the further result, or the screening result if there is no other
ownToHospital: [notice-received]
results:
  further-test-positive: { tellRecipients: true, units: Any unit that is still held is to be destroyed. }
  further-test-unavailable: { tellRecipients: true }
  further-test-negative: { tellRecipients: false, units: Any unit that is still held may be released. }
  further-test-indeterminate:
    { tellRecipients: false, units: Any unit that is still held is to be destroyed or relabelled. }
deadlines:
  - duty: Quarantine the units and tell their consignees
    tasks: [STOP_UNIT, TELL_HOLDER]
    within: 3 days
    after: reactive-test
  - duty: Quarantine the units and tell their consignees
    tasks: [STOP_UNIT, TELL_HOLDER]
    within: 3 days
    after: other-evidence
  - duty: Quarantine the units on notice
    tasks: [STOP_UNIT]
    within: 0 days
    after: notice-received
  - duty: Send consignees the further test results, and say whether to release or destroy the units
    tasks: [TELL_HOLDER]
    within: 45 days
    after: reactive-test
    followUp: true
  - duty: Make reasonable attempts to tell the recipient or their physician
    tasks: [NOTIFY_RECIPIENT]
    within: 12 weeks
    after: results-received
