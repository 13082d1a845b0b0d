# Coloured faces in panels, for shapes and interface maps. Each face is a surface of four points, and later ones
# hide earlier ones. The caller sets heading, legend, bar, the colours, and each panel's margins and ranges.
set view map
set pm3d corners2color mean border linecolor rgb "#a0000000" linewidth 0.3
set style fill solid
unset grid
set colorbox horizontal user origin (1 - bar) / 2, legend size bar, legend / 4
set cbtics scale 0
<SETTINGS>
set label 1 heading at screen 0.5, screen 1 center offset 0, -1.2
set multiplot
<PANELS>
unset multiplot
