#!/bin/bash
# Hit rates of `adaptive` and its peers on a corpus of traces.
# Usage: policy_hit_rates.sh MINIBASE CORPUS
# The folder CORPUS holds NAME.trace.zst for each trace, and peers.csv. After its header, each row of
# that file starts with a trace's name, a number of frames, and the best hit rate of any peer.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

readonly minibase=$1 corpus=$2
readonly POLICIES=clock,arc,lirs,adaptive,opt

if [[ ! -f $corpus/peers.csv ]]; then
    echo "hit rates: skipped, for want of $corpus/peers.csv (CORPUS=folder)"
    exit 0
fi

# Prints lines of "TRACE POLICY FRAMES RATE".
measure() {
    local trace frames
    for trace in $(tail -n +2 "$corpus/peers.csv" | cut -d, -f1 | sort -u); do
        frames=$(awk -F, -v trace="$trace" '$1 == trace { print $2 }' "$corpus/peers.csv" |
            paste -sd, -)
        "$minibase" sim "$corpus/$trace.trace.zst" --policy "$POLICIES" --frames "$frames" \
            --output rates | awk -v trace="$trace" '{ print trace, $0 }'
    done
}

rates=$(measure)
echo "Hit rates in percent. The lead is that of adaptive over the best peer."
awk -F'[ ,]' -v policies="$POLICIES,peer,lead" '
    BEGIN { columns = split(policies, name, ",") }
    NR == FNR { rate[$1, $3, $2] = $4; next }
    FNR == 1 {
        printf "%-14s %7s", "trace", "frames"
        for (c = 1; c <= columns; c++) printf " %8s", name[c]
        print ""
        next
    }
    {
        rate[$1, $2, "peer"] = $3
        rate[$1, $2, "lead"] = lead = rate[$1, $2, "adaptive"] - $3
        printf "%-14s %7d", $1, $2
        for (c = 1; c <= columns; c++) {
            printf " %8.2f", rate[$1, $2, name[c]]
            sum[c] += rate[$1, $2, name[c]]
        }
        print ""
        if (pairs++ == 0 || lead < least) { least = lead; worst = $1 " with " $2 " frames" }
    }
    END {
        printf "%-14s %7s", "mean", ""
        for (c = 1; c <= columns; c++) printf " %8.2f", sum[c] / pairs
        printf "\nThe least lead is %.2f, on %s.\n", least, worst
    }' - "$corpus/peers.csv" <<<"$rates"
