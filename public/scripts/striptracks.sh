#!/usr/bin/env bash
# Runs "playfit compat striptracks". When it is sourced, it ends the calling script with that exit code.

striptracks_bundled="$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../../dist/agent/playfit.js"
if [ -n "${PLAYFIT_BIN:-}" ]; then
  striptracks_playfit=("$PLAYFIT_BIN")
elif [ -f "$striptracks_bundled" ]; then
  striptracks_playfit=(node "$striptracks_bundled")
else
  striptracks_playfit=(playfit)
fi

if ! command -v "${striptracks_playfit[0]}" >/dev/null; then
  echo "Error|\"${striptracks_playfit[0]}\" was not found; put it on the PATH, or set PLAYFIT_BIN to playfit's path." >&2
  exit 4
fi

# A wrapper's own exit trap must still run, so only a script that was started by itself is replaced.
if [ "${BASH_SOURCE[0]}" = "$0" ]; then
  exec "${striptracks_playfit[@]}" compat striptracks "$@"
fi
"${striptracks_playfit[@]}" compat striptracks "$@"
exit $?
