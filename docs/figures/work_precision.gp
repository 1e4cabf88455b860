# The figure of performance.md, from the measurements in work_precision.dat. redraw.sh runs it.
set encoding utf8
set minussign
set terminal svg size 860,600 dynamic font 'Arial,14' rounded background 'white'
set output 'work_precision.svg'
set border 3
set tics out nomirror scale 0.6, 0
set logscale xy
set xrange [1e-1:1e-12]
set yrange [1:1e4]
set xtics ('' 1e-2) offset 0, 0.25
set for [k = 2:12:2] xtics add (sprintf('10^{−%d}', k) 10.0**-k)
set ylabel 'CPU time, ms' offset 1.5, 0
set style data linespoints
array problems = ['heat', 'front', 'waves', 'fisher']
array titles = ['Blow-up, to u = 10^{10}', 'Burgers front, ε = 10^{−4}', \
                'Three waves, ε = 10^{−4}', 'Fisher wave']
array solvers = ['mmpde', 'eBACOLI', 'MOVCOL']
array colours = ['#d55e00', '#355f8d', '#21918c']

set multiplot layout 2, 2
do for [p = 1:|problems|] {
    set title titles[p] offset 0, -0.7
    set xlabel (p == 1 ? 'relative error of T' : 'largest error') offset 0, 0.4
    if (p == |problems|) { set key top left Left reverse samplen 2 } else { unset key }
    plot for [s = 1:|solvers|] 'work_precision.dat' index problems[p].' '.solvers[s] using 2:3 \
         title solvers[s] linewidth 1.8 linecolor rgb colours[s] pointtype 7 pointsize 0.5
}
unset multiplot
