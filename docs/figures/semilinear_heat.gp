# The README's figure: three of the figures of a run to u = 1e100, side by side. redraw.sh runs it
# in that run's folder.
set encoding utf8
set minussign
set terminal svg size 1080,330 dynamic font 'Arial,14' rounded background 'white'
set output 'semilinear_heat.svg'
set border 3
set tics out nomirror scale 0.6
set xtics offset 0, 0.25
set xlabel offset 0, 0.6
set palette defined (0 '#e9b128', 1 '#5fb760', 2 '#21918c', 3 '#355f8d', 4 '#440154')
unset colorbox
unset key
set clip two
set tmargin at screen 0.88
set bmargin at screen 0.2
decade(k) = k == 0 ? '1' : k < 0 ? sprintf('10^{−%d}', -k) : sprintf('10^{%d}', k)
set style data lines
set multiplot

set lmargin at screen 0.075; set rmargin at screen 0.32
set title 'The peak grows to 10^{100}' offset 0, -0.5
set xlabel 'distance from the peak'
set ylabel '{/:Italic u}' offset 1.5, 0
set logscale xy
set xrange [1e-50:1]
set yrange [0.1:1e104]
set xtics ('1' 1); set for [k = -50:0:25] xtics add (decade(k) 10.0**k)
set ytics ('1' 1); set for [k = 0:100:25] ytics add (decade(k) 10.0**k)
plot for [i = 0:7] 'core.dat' index i linewidth 1.8 linecolor palette frac i/7.0

set lmargin at screen 0.405; set rmargin at screen 0.64
set title 'It keeps one shape'
set xlabel 'distance / half-width'
set ylabel '{/:Italic u} / max {/:Italic u}'
unset logscale
set xrange [-5:5]
set yrange [0:1.04]
set xtics 2
set ytics 0.25
plot for [i = 1:7] 'rescaled.dat' index i linewidth 1.8 linecolor palette frac i/7.0

set lmargin at screen 0.73; set rmargin at screen 0.97
set title 'The mesh follows it in'
set xlabel 'time left, {/:Italic T} − {/:Italic t}'
set ylabel 'distance from the peak'
set logscale xy
set xrange [1:1e-100]
set yrange [1e-52:2]
set xtics ('1' 1); set for [k = -100:0:50] xtics add (decade(k) 10.0**k)
set ytics ('1' 1); set for [k = -50:0:10] ytics add (decade(k) 10.0**k)
plot 'mesh-core.dat' index 0 linewidth 0.7 linecolor '#355f8d', \
     'mesh-core.dat' index 1 linewidth 2 linecolor '#d55e00'

unset multiplot
