#!/usr/bin/env bash
# install.sh FOLDER: makes FOLDER/bin/gatewatch, and names the package's folder in FOLDER/root.
# Every dependency is the one of gatewatch's lock file, checked by its hash, and none runs a script.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/bin"
into=$(cd "$1" && pwd)

if [ -f "$here/gatewatch.tgz" ]; then
  root=$into/package
  (cd "$into" && tar -xzf - <"$here/gatewatch.tgz")
  cp "$root/dist/locked-packages.json" "$root/package-lock.json"
  (cd "$root" && npm ci --omit=dev --ignore-scripts --no-audit --no-fund)
else
  root=$(cd "$here/../../.." && pwd)
  (cd "$root" && npm ci --include=dev --ignore-scripts --no-audit --no-fund && npm run build)
fi

printf '#!/usr/bin/env bash\nexec node %q "$@"\n' "$root/dist/harness/cli.js" >"$into/bin/gatewatch"
chmod +x "$into/bin/gatewatch"
echo "$root" >"$into/root"
