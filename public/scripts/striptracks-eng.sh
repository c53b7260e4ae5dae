#!/usr/bin/env bash
. "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/striptracks.sh" -a :eng:und -s :eng
