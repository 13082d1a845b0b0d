# The one style. The colours are Okabe and Ito's, which the colour-blind can tell apart.
set encoding utf8
set border 3 linecolor rgb "#555555"
set tics nomirror out scale 0.6 textcolor rgb "#333333"
set grid linetype 1 linecolor rgb "#e6e6e6" linewidth 0.7
set errorbars 0.8
unset key
set style line 1 linecolor rgb "#0072b2" linewidth 1.5 pointtype 7 pointsize 0.5
set style line 2 linecolor rgb "#d55e00" linewidth 1.5 pointtype 5 pointsize 0.5
set style line 3 linecolor rgb "#009e73" linewidth 1.5 pointtype 9 pointsize 0.6
set style line 4 linecolor rgb "#cc79a7" linewidth 1.5 pointtype 13 pointsize 0.6
set style line 5 linecolor rgb "#e69f00" linewidth 1.5 pointtype 11 pointsize 0.6
set style line 6 linecolor rgb "#56b4e9" linewidth 1.5 pointtype 6 pointsize 0.5
set style line 7 linecolor rgb "#000000" linewidth 1.5 pointtype 4 pointsize 0.5
set style line 8 linecolor rgb "#8c6d31" linewidth 1.5 pointtype 8 pointsize 0.6
set style line 9 linecolor rgb "#999999" linewidth 1.5 pointtype 7 pointsize 0.4
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725') # viridis
