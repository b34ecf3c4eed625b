#!/bin/bash
# Instructions for one pin and unpin under each policy, as the pool grows a thousandfold.
# Usage: policies.sh POLICY_WORK [POLICY...]
# It fails if a policy's cost grows faster than its rule allows.
set -euo pipefail
shopt -s inherit_errexit

readonly work=$1
shift
readonly SIZES=(1000 10000 100000 1000000) OPERATIONS=200000

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

perf_instructions() {
    perf stat -x, -o "$scratch/perf" -e instructions:u "$@"
    awk -F, '/instructions/ { print $1 }' "$scratch/perf"
}

# count POLICY FRAMES PINNED_TENTHS
count() {
    if [[ $counter == perf ]]; then
        # perf counts the whole process, so a run that only warms up is taken off.
        local all warm_up
        all=$(perf_instructions "$work" "$@" "$OPERATIONS")
        warm_up=$(perf_instructions "$work" "$@" 0)
        echo $((all - warm_up))
    else
        valgrind --quiet --tool=callgrind --instr-atstart=no \
            --callgrind-out-file="$scratch/callgrind" "$work" "$@" "$OPERATIONS"
        awk '$1 == "totals:" { print $2 }' "$scratch/callgrind"
    fi
}

# In percent. A heap of the unpinned frames is at most 2.5 times as deep in the largest pool.
growth_allowed() {
    case $1 in
    lifo* | lfu* | lru-k*) echo 250 ;;
    *) echo 125 ;;
    esac
}

if [[ $(perf_instructions true 2>/dev/null) =~ ^[0-9]+$ ]]; then
    counter=perf
elif command -v valgrind >/dev/null; then
    counter=callgrind
else
    echo "policies: skipped, for want of perf counters or valgrind"
    exit 0
fi

policies=("$@")
if ((${#policies[@]} == 0)); then
    mapfile -t policies < <("$work")
    policies+=(lru:order=pin lru-k:crp=100)
fi

echo "Instructions for each pin and unpin, half of them misses, by frames (counted with $counter)"
printf '%-14s %6s' policy pinned
printf ' %8s' "${SIZES[@]}" growth
echo
status=0
for policy in "${policies[@]}"; do
    for tenths in 0 9; do
        printf '%-14s %5d%%' "$policy" $((10 * tenths))
        counts=()
        for frames in "${SIZES[@]}"; do
            counts+=("$(count "$policy" "$frames" "$tenths")")
            printf ' %8d' $((counts[-1] / OPERATIONS))
        done
        growth=$((100 * counts[-1] / counts[0]))
        printf ' %5d.%02d' $((growth / 100)) $((growth % 100))
        if ((growth > $(growth_allowed "$policy"))); then
            printf '  too steep'
            status=1
        fi
        echo
    done
done
exit "$status"
