#!/usr/bin/env bash
# Measures the shipped knowledge base, making only the runs that it lacks.
# Usage: kb/collect.sh PART [FOLDER...] [-- OPTIONS OF `sunlit kb collect`]
#   own                  the models of kb/problems and benchmarks
#   challenge FOLDER     the MiniZinc Challenges, as YEAR/PROBLEM/
#   xcsp FOLDER...       XCSP files; those whose names begin alike are one problem
# PER_PROBLEM, LIMIT (milliseconds), PORTFOLIO and OUTPUT change what is measured. Instances that take over 5 s to flatten
# are left out, and a problem is given up after three such.
set -euo pipefail

root=$(dirname "$0")/..
part=${1:?name the part: own, challenge or xcsp}
shift
folders=()
while [[ $# -gt 0 && $1 != -- ]]; do
    folders+=("$1")
    shift
done
options=("${@:2}")
solvers=cp-sat,cp-sat-core,cp-sat-lp,huub,chuffed,gecode,gecode-synth,lns,highs,coin-bc
everyone=$solvers,scip,local,mip-lns

# Usage: collect PORTFOLIO MILLISECONDS PER_PROBLEM ARGUMENT...
collect() {
    "${SUNLIT:-sunlit}" kb collect "${@:4}" --output "${OUTPUT:-$root/kb/default.jsonl}" --flatten-limit 5000 \
        --portfolio "${PORTFOLIO:-$1}" --time-limit "${LIMIT:-$2}" --per-problem "${PER_PROBLEM:-$3}" "${options[@]}"
}

# Gives each file a link in the folder of its problem, under $links.
link_by_problem() {
    for file in "$@"; do
        name=$(basename "$file")
        mkdir -p "$links/${name%%[-_.]*}"
        ln -s "$(realpath "$file")" "$links/${name%%[-_.]*}/"
    done
}

links=$(mktemp -d)
trap 'rm -r "$links"' EXIT

case $part in
own)
    link_by_problem "$root"/benchmarks/large/{chain,grid,seats,tour}.mzn
    collect "$everyone" 4000 2 "$root"/kb/problems "$root"/benchmarks/everyday/*/ "$links"
    ;;
challenge)
    # Each is another problem under a second name, and would stay in the training folds when that one is held out.
    twins=amaze2,javarouting,opt-cryptanalysis,p1f,pattern-set-mining-k1,pattern-set-mining-k2
    twins+=,pentominoes-int,pentominoes-zayenz,rcpsp-wet-diverse
    years=("${folders[0]:?name the folder}"/{201[2-9],202[01]} --exclude "$twins")
    collect "$solvers,cp-sat@2" 20000 3 "${years[@]}"
    # It gets a small share on such models, so its first seconds are what counts.
    collect local 2000 3 "${years[@]}"
    ;;
xcsp)
    for folder in "${folders[@]}"; do
        link_by_problem "$folder"/*.xml*
    done
    collect "$everyone" 2000 1 "$links"
    ;;
*)
    echo "there is no part named $part" >&2
    exit 2
    ;;
esac
