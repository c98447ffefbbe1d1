#!/usr/bin/env bash
# Reruns a table of the paper: writes its plan, and hands that to `spelter experiment`.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

usage() {
  cat >&2 <<'END'
usage: bench/tables.sh 1|2|3 DATA [--time-limit TIME] [--sample N] [--out DIR] [OPTION...]

  DATA          the folder that holds trucking/, cutstock/ and level-packing/, or the table's own one of these
  --time-limit  for each run [default: 300s, as in the paper]
  --sample      the first N instances of each class (Table 2), or of each class and size (Table 3) [default: all]
  --out         the folder for the plan, the results and the report [default: target/tables/N]

Other options, such as --jobs and --slurm, go to `spelter experiment`. SPELTER names a binary to use.
END
  exit 2
}

[ $# -ge 2 ] || usage
table=$1 data=$2 limit=300s sample='' out=$root/target/tables/$1 passed=()
shift 2
while [ $# -gt 0 ]; do
  case $1 in
    --time-limit | -t) limit=${2:?--time-limit needs a value} && shift ;;
    --sample) sample=${2:?--sample needs a value} && shift ;;
    --out) out=${2:?--out needs a value} && shift ;;
    *) passed+=("$1") ;;
  esac
  shift
done

case $table in
  1) folder=trucking model=trucking.mzn ;;
  2) folder=cutstock model=cutstock.mzn ;;
  3) folder=level-packing model=level-packing.zinc ;;
  *) usage ;;
esac
[ ! -d "$data/$folder" ] || data=$data/$folder
data=$(cd "$data" && pwd)

# problem CLASS PATTERN...
problem() {
  printf '\n[[problem]]\nmodel = "%s"\nclass = "%s"\ndata = [' "$model" "$1"
  printf '"data/%s.dzn", ' "${@:2}"
  echo ']'
}

table1() {
  for instance in 01 02 03 04 05; do problem "$instance" "$instance"; done
  cat <<'END'

[config.FD]
solver = "fd"

[config.LP-BB]
solver = "lp"

[config.DW]
annotate = ['lp_bb(runs, most_frac, std_split)']
END
}

table2() {
  local class=0 type
  for type in 01 02 03 04 07 08 09 10 13 14 15 16; do problem "Class $((class += 1))" "type${type}_*"; done
  cat <<'END'

[config.no-aggregation]
no_aggregate = true
annotate = ['lp_bb([used, cut], most_frac, std_split)', 'colgen_ph(100, 10)']

[config.aggregation]
annotate = ['lp_bb([used, cut], most_frac, std_split)', 'colgen_ph(100, 10)']
END
}

table3() {
  for class in {1..10}; do problem "Class $class" "Class${class}_"{20,40,60,80,100}"_*"; done
  cat <<'END'

[config.standard]
annotate = ['lp_bb([used, holds], most_frac, std_split)', 'colgen_ph("mip", 100, 10)']

[config.specialised]
annotate = ['colgen_ph("mip", 100, 10)']
END
}

if [ -z "${SPELTER:-}" ]; then
  make --no-print-directory -C "$root" build
  SPELTER=${CARGO_TARGET_DIR:-$root/target}/release/spelter
fi
# Links keep the plan free of paths that would need quoting.
mkdir -p "$out"
ln -sfn "$data" "$out/data"
ln -sf "$root/bench/models/$model" "$out/$model"
{
  echo "time_limit = \"$limit\""
  [ -z "$sample" ] || echo "sample = $sample"
  "table$table"
} >"$out/table-$table.toml"
exec "$SPELTER" experiment "$out/table-$table.toml" --out "$out" ${passed[@]+"${passed[@]}"}
