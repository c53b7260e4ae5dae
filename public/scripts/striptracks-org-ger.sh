#!/usr/bin/env bash
. "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/striptracks.sh" -a :org:ger:und -s :org:ger
