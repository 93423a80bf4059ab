#!/usr/bin/env bash
# A user's script with every command and flag of tracekin 0.1.0. It must pass, unedited, with every later release.
#
# Run it in an empty folder. TRACEKIN names the command, and PYTHON an interpreter with Polars and NumPy.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
cp "$here"/input/* .
mkdir printed

exits() {
    local wanted=$1 code=0
    shift
    "${TRACEKIN:-tracekin}" "$@" >stdout 2>stderr || code=$?
    if [ "$code" != "$wanted" ]; then
        echo "tracekin $* exited with $code, and not $wanted: $(cat stderr)" >&2
        exit 1
    fi
}

fails() {
    exits "$@"
    test ! -s stdout
    test -s stderr
}

# Keeps a command's JSON under a name, for command_results.py to compare.
prints() {
    exits 0 "${@:2}" --json
    mv stdout "printed/$1.json"
}

# The same for a command that writes a folder, which gets that name too.
writes() {
    prints "$@" -o "$1"
}

export_flags=(--case-column Nr --activity-column Schritt --activity-column Team --time-column Wann
    --time-format "%d/%m/%Y %H:%M" --timezone -03:00 --delimiter ";" --decimal comma --encoding windows-1252
    --lifecycle complete --order time --skip-bad-rows)
measure_flags=(--attributes auto,case:region --exclude org:resource --categorical amount --weight amount=2
    --weight org:group=0.5 --scale minmax --activity-weight 2 --distance ssdld --event-cost manhattan
    --swap-cost 0.25 --no-normalize)
weighted_flags=(--distance weighted --costs costs.toml --classifier "Event Name")

for flag in --version -V --help -h help; do
    exits 0 "$flag"
    grep -q tracekin stdout
done
for command in run inspect matrix similar diff graph-diff assign split; do
    exits 0 "$command" --help
    fails 2 "$command"
done

gzip -c log.xes >log.xes.gz
prints inspect inspect log.csv
prints inspect-gzip inspect log.xes.gz --classifier "By group" --time-column none
prints inspect-export inspect export.csv "${export_flags[@]}"
prints inspect-measure inspect log.xes "${measure_flags[@]}"
prints inspect-pipeline inspect pipeline.toml --threads 1 --memory 1G

writes run run log.csv -k 3 --save-matrix
writes run-default run log.csv --no-report
writes run-export run export.csv -k 2 "${export_flags[@]}"
writes run-measure run log.csv -k 2..4 --method kmedoids --seed 3 --no-report "${measure_flags[@]}"
writes run-weighted run log.xes -k 2 --no-report "${weighted_flags[@]}"
writes run-dbscan run log.csv --method dbscan --eps 0.15 --min-cases 3 --no-report
writes run-dbscan-default run log.csv --method dbscan --no-report
writes run-entropic run log.csv --method entropic -k 3 --no-report
writes run-sampled run log.csv -k 3 --sample 20 --no-report
writes run-sampled-ward run log.csv -k 3 --sample 20 --method hierarchical --no-report
for linkage in ward average complete single; do
    writes "run-$linkage" run log.csv --method hierarchical --linkage "$linkage" -k 4 --no-report
done
TRACEKIN_SIMD=scalar writes run-scalar run log.csv -k 3 --threads 1 --memory 1G --no-report
prints from-pipeline run pipeline.toml
test ! -e run-default/report.html

for flag in -q --quiet; do
    exits 0 run log.xes -k 2 --force "$flag"
    test ! -s stdout
    test ! -s stderr
    test -s tracekin-out/cases.parquet
done
fails 1 run log.xes --output tracekin-out
exits 0 run log.xes --output tracekin-out --force
test -s stdout

writes matrix matrix log.xes
writes matrix-parquet matrix log.xes --format parquet
writes matrix-export matrix export.csv --format npy "${export_flags[@]}"
writes matrix-measure matrix log.xes "${measure_flags[@]}"
writes matrix-weighted matrix log.xes "${weighted_flags[@]}"
writes matrix-hamming matrix log.xes --event-cost hamming --scale rank --attributes amount,@wait,@elapsed
writes matrix-unscaled matrix log.xes --event-cost euclidean --scale none
for distance in osa levenshtein digraph; do
    writes "matrix-$distance" matrix log.xes --distance "$distance"
done
fails 1 matrix log.xes --output matrix
exits 0 matrix log.xes --output matrix --force

prints similar similar log.csv --to C-0001
prints similar-sequence similar log.csv --to-sequence "Register claim,Close claim" -n 2
prints similar-export similar export.csv --to 1 "${export_flags[@]}"
prints similar-measure similar log.xes --to C-0002 -n 2 "${measure_flags[@]}"
prints similar-weighted similar log.xes --to C-0002 -n 2 "${weighted_flags[@]}"

prints diff diff export.csv 1 2 "${export_flags[@]}"
prints diff-measure diff log.xes C-0001 C-0002 "${measure_flags[@]}"
prints diff-weighted diff log.xes C-0001 C-0003 "${weighted_flags[@]}"

for algorithm in edges two-factor vertex-string adjacency; do
    prints "graph-$algorithm" graph-diff log.xes edges.csv --algorithm "$algorithm" --min-share 0.6
done
prints graph-export graph-diff export.csv export.csv "${export_flags[@]}"
prints graph-classifier graph-diff log.xes log.xes.gz --classifier "By group"
prints graph-noise graph-diff run-dbscan --clusters -1,0 --min-share 0.5
prints graph-clusters graph-diff run --clusters 0,1 --svg diff.svg --dot diff.dot
grep -q "<svg" diff.svg
grep -q digraph diff.dot
fails 1 graph-diff run --clusters 0,1 --svg diff.svg
exits 0 graph-diff run --clusters 0,1 --svg diff.svg --force

writes assign assign run new.csv
writes assign-export assign run-export export.csv "${export_flags[@]}"
writes assign-classifier assign run log.xes --classifier "Event Name"
for method in ward dbscan entropic; do
    writes "assign-$method" assign "run-$method" new.csv
done
fails 1 assign run new.csv --output assign
exits 0 assign run new.csv --output assign --force

writes split split run-dbscan
for format in xes csv parquet; do
    writes "split-$format" split run --format "$format"
    prints "inspect-$format" inspect "split-$format/cluster-1.$format"
done
fails 1 split run --output split-xes
exits 0 split run --output split-xes --force

fails 1 run missing.csv -o failed
fails 1 run log.xes -k 999 -o failed
fails 1 run log.csv --memory 100 -o failed
fails 1 diff log.xes C-0001 "no such case"
fails 1 split printed -o failed
fails 2 run log.xes -k 0 -o failed
fails 2 run log.xes --method "no such method" -o failed
fails 2 run log.xes --no-such-flag -o failed
fails 2 similar log.xes
test ! -e failed

"${PYTHON:-python3}" "$here/command_results.py"
