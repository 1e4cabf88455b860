#!/bin/sh
# Redraws the figures that the docs show: `make figures`. A link to figures/PROBLEM-FIGURE.svg asks
# for that figure of problems/PROBLEM.mm.
set -eu
mmpde=$(realpath "$1")
docs=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Leaves out gnuplot's unused point symbols and empty groups.
keep() {
    sed '/<defs>/,/<\/defs>/d' "$1" | tr -d '\t' |
        sed -zE 's/<g [^>]*>\n*<\/g>\n//g; s/\n+/\n/g; s/ font-family="Arial"//g
                 s/<svg /<svg font-family="Arial,Helvetica,sans-serif"/' >"$docs/figures/$2"
}

for link in $(grep -ohE 'figures/[a-z_0-9]+-[a-z_0-9-]+\.svg' "$docs"/*.md | sort -u); do
    name=${link#figures/}
    problem=${name%%-*}
    [ -f "$docs/../problems/$problem.mm" ] || continue
    [ -d "$problem.out" ] ||
        "$mmpde" run "$docs/../problems/$problem.mm" -s estimate=off -s snapshots=60 --plot >/dev/null
    keep "$problem.out/${name#*-}" "$name"
done

sed -n '/^```mm/,/^```$/{/^```/d; s/uxx/u_xx/; p}' "$docs/tutorial.md" >reactor.mm
"$mmpde" run reactor.mm --plot >/dev/null
keep reactor.out/rescaled.svg reactor.svg

{ cat "$docs/../problems/semilinear_heat.mm"; echo 'stop max(u) > 1e100'; } >deep.mm
"$mmpde" run deep.mm -s snapshots=57 --plot >/dev/null
(cd deep.out && gnuplot --default-settings "$docs/figures/semilinear_heat.gp")
keep deep.out/semilinear_heat.svg semilinear_heat.svg

# Not through keep, since this one has point symbols.
(cd "$docs/figures" && gnuplot --default-settings work_precision.gp)
