#!/usr/bin/env bash
. "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/striptracks.sh" -a :org:eng:und -s :org:eng
