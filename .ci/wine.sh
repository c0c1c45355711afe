#!/usr/bin/env bash
# Prepares Wine on Debian for test/stacks/windows.stack.ts. A second run does nothing.
set -euo pipefail

export WINEPREFIX="${TMPDIR:-/tmp}/plugwell-wine-$(id -u)"
ready="$WINEPREFIX/ready"

if ! command -v wine >/dev/null || ! command -v ld >/dev/null; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -qq --no-install-recommends wine wine64 binutils >/dev/null
fi
[ -e "$ready" ] && exit

rm -rf "$WINEPREFIX"
mkdir "$WINEPREFIX"
# With these two libraries off, Wine does not offer to download .NET and a browser engine.
export WINEDLLOVERRIDES='mscoree=;mshtml=' WINEDEBUG=-all
# The first command makes the prefix. Node refuses to start on the Windows 7 that Wine 8 reports by default.
wine winecfg -v win10 </dev/null >"$WINEPREFIX/setup.log" 2>&1 || { cat "$WINEPREFIX/setup.log"; exit 1; }

# Rust programs, swc among them, get random bytes from a library that Wine 8 lacks. An older call does the same.
cat >"$WINEPREFIX/random.def" <<'DEF'
LIBRARY bcryptprimitives.dll
EXPORTS
  ProcessPrng = advapi32.SystemFunction036
DEF
ld -m i386pep --shared --entry 0 "$WINEPREFIX/random.def" \
  --output "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"

# The settings reach the disk when Wine's server ends.
wineserver --wait
touch "$ready"
