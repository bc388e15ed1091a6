# Site response in a column of SSPbricks with the calibrated soil, in SI.
#   OpenSees column.tcl LAYERS REALIZATION MOTION_X [MOTION_Y]
# LAYERS is layer_tables.csv of seisfield-profiles, or any table with its columns; pi and ocr are optional.
# A motion is outcrop acceleration, as time_s,acceleration_g. The surface's goes to surface.out, in m/s2.
lassign [lrange $argv end-[expr {$argc - 1}] end] layerFile realization fileX fileY
set g 9.80665
set substeps 2
set poisson 0.3

# The rows of a table, each as a dictionary without its empty cells.
proc rows {path} {
  set file [open $path]
  set names [split [string trim [gets $file]] ,]
  set all {}
  while {[gets $file line] > 0} {
    set row {}
    foreach name $names cell [split [string trim $line] ,] {
      if {$cell ne ""} {dict set row $name $cell}
    }
    lappend all $row
  }
  close $file
  return $all
}

set layers {}
set travelTime 0.0
foreach row [rows $layerFile] {
  set layer [dict merge [dict create realization $realization pi 0 ocr 1] $row]
  if {[dict get $layer realization] != $realization} continue
  lappend layers $layer
  set travelTime [expr {$travelTime + [dict get $layer thickness_m] / double([dict get $layer vs_mps])}]
}
if {[llength $layers] < 2} {error "$layerFile has no realization $realization"}

model BasicBuilder -ndm 3 -ndf 3

# Four nodes that move as one.
proc level {number z} {
  set first [expr {4 * $number + 1}]
  foreach corner {0 1 2 3} x {0 1 1 0} y {0 0 1 1} {
    node [expr {$first + $corner}] $x $y $z
    fix [expr {$first + $corner}] 0 0 1
    if {$corner > 0} {equalDOF $first [expr {$first + $corner}] 1 2}
  }
}

# Ten elements to a wavelength at 25 Hz, each under the weight of dry ground. Viscosity gives a layer its
# damping at the column's fundamental frequency.
set count 0
set depth 0.0
set stress 0.0
level 0 0.0
foreach layer [lrange $layers 0 end-1] {
  dict with layer {
    set parts [expr {int(ceil(250.0 * $thickness_m / $vs_mps - 1e-9))}]
    set height [expr {double($thickness_m) / $parts}]
    set weight [expr {$density_kgm3 * $g * $height}]
    for {set part 0} {$part < $parts} {incr part} {
      level [incr count] [expr {-[set depth [expr {$depth + $height}]]}]
      nDMaterial SeisfieldSoil $count $density_kgm3 $poisson -calibrated $vs_mps [expr {$stress + $weight / 2}] $pi $ocr \
        -beta [expr {$damping * 4 * $travelTime / acos(-1)}]
      set nodes [lmap k {1 2 3 4 -3 -2 -1 0} {expr {4 * $count + $k}}]
      element SSPbrick $count {*}$nodes $count
      set stress [expr {$stress + $weight}]
    }
  }
}

# Motion is relative to the outcrop's, so a dashpot to a fixed node lets downgoing waves leave.
set anchor [expr {4 * $count + 5}]
node $anchor 0 0 [expr {-$depth}]
fix $anchor 1 1 1
uniaxialMaterial Viscous 1 [expr {[dict get [lindex $layers end] density_kgm3] * [dict get [lindex $layers end] vs_mps]}] 1
element zeroLength [expr {$count + 1}] $anchor [expr {4 * $count + 1}] -mat 1 1 -dir 1 2

set samples 0
foreach axis {1 2} path [list $fileX $fileY] {
  if {$path eq ""} {
    timeSeries Constant $axis -factor 0
    continue
  }
  set record [rows $path]
  set dt [expr {[dict get [lindex $record 1] time_s] - [dict get [lindex $record 0] time_s]}]
  set samples [expr {max($samples, [llength $record])}]
  timeSeries Path $axis -dt $dt -values [lmap row $record {dict get $row acceleration_g}] -factor $g
  pattern UniformExcitation $axis $axis -accel $axis
}
recorder Node -file surface.out -precision 10 -time -timeSeries 1 2 -node 1 -dof 1 2 accel

constraints Transformation
numberer RCM
system BandGeneral
test NormDispIncr 1e-9 25
algorithm Newton
integrator Newmark 0.5 0.25
analysis Transient
set steps [expr {($samples - 1) * $substeps}]
set iterations 0
for {set step 0} {$step < $steps} {incr step} {
  if {[analyze 1 [expr {$dt / $substeps}]] != 0} {error "no convergence at [getTime] s"}
  incr iterations [testIter]
}
puts "$count elements, $steps steps, [format %.2f [expr {double($iterations) / $steps}]] iterations a step"
wipe
