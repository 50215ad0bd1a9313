#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from git, and runs the demo from each.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server" 2>/dev/null || true; rm -rf "$work"' EXIT
unset NEO4J_URI

tarball=$work/$(cd "$root" && npm pack --silent --pack-destination "$work")
for spec in "$tarball" "git+file://$root"; do
  project=$(mktemp -d "$work/project.XXXXXX")
  cd "$project"
  echo '{}' >package.json
  npm install --no-audit --no-fund --loglevel=error "$spec"
  node_modules/.bin/fhirtrace serve --demo --port 0 --data-dir data >out.txt 2>err.txt &
  server=$!
  for _ in $(seq 600); do
    if grep -q 'ready at' out.txt || ! kill -0 "$server" 2>/dev/null; then break; fi
    sleep 0.5
  done
  url=$(grep -o -m1 'http://[0-9.:]*' out.txt | head -1) || { cat err.txt; exit 1; }
  node -e 'fetch(process.argv[1]).then((r) => r.text()).then((page) => process.exit(page.includes("<script") ? 0 : 1))' "$url/"
  node_modules/.bin/fhirtrace lookback --donor demo-donor-1 --data-dir data >trace.txt
  grep '^5 people exposed' trace.txt
  kill "$server"
  wait "$server"
  server=
done
echo 'The package runs from a tarball and from git.'
