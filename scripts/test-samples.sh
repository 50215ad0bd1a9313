#!/usr/bin/env bash
# Runs the tests over a folder of public FHIR samples, which is not part of this repository.
set -euo pipefail
[ -d "${1:-}" ] || { echo "usage: $0 FOLDER [jest arguments]" >&2; exit 2; }
FHIRTRACE_SAMPLES=$(cd "$1" && pwd)
shift
cd "$(dirname "$0")/.."
node scripts/build.js --if-stale
export FHIRTRACE_SAMPLES FHIRTRACE_TEST_SUITE=samples
exec npx jest "$@"
