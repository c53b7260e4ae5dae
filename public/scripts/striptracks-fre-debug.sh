#!/usr/bin/env bash
. "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/striptracks.sh" -d -a :fre:und -s :fre
