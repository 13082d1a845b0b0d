# A grid of panels over one legend. abut.plot sets rows, columns, across, foot, top and heading.
set multiplot title heading
set size 1.0 / columns, (top - foot) / rows
left(panel) = 1.0 * (panel % columns) / columns
bottom(panel) = top - (top - foot) * (panel / columns + 1) / rows
if (rows > 1) { set lmargin 11 } # so that panels line up under each other
<PANELS>
unset title; unset xlabel; unset ylabel; unset logscale; unset tics; unset border; unset grid; unset arrow; unset label
set origin 0, 0; set size noratio 1, 1; set margins 0, 0, 0, 0
set key at screen 0.5, character 0.3 center bottom horizontal maxcols across Left reverse samplen 2
plot [0:1] [0:1] <LEGEND>NaN notitle
unset multiplot
