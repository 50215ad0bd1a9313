# These are reminders, and not legal advice. Check them against the rules that bind you.
title: United States, lookback for HIV or HCV
citation: 21 CFR 610.46 and 610.47; 42 CFR 482.27
events:
  reactive-test: The donor's reactive test
  results-received: The hospital received the further test results
deadlines:
  - duty: Quarantine the units and tell their consignees
    tasks: [STOP_UNIT, TELL_HOLDER]
    within: 3 days
    after: reactive-test
  - duty: Send consignees the further test results
    tasks: [TELL_HOLDER]
    within: 45 days
    after: reactive-test
    followUp: true
  - duty: Make reasonable attempts to tell the recipient or their physician
    tasks: [NOTIFY_RECIPIENT]
    within: 12 weeks
    after: results-received
