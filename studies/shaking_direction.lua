-- How the direction of shaking, and the impact law, change the pounding of the E-Defense building.
-- Takes up the first question of Hughes (2020), section 8.2.
local abut = require "abut"
local args = abut.args {
  { "x", help = "the record towards the south; with no records, a generated pulse", read = abut.read_motion },
  { "y", help = "that towards the east", read = abut.read_motion },
  { "step", default = 15, kind = "count", help = "between directions, in degrees" },
}
local record = { args.x or false, args.y or false }
if not (args.x or args.y) then
  record[1] = abut.pulse_motion { velocity = 0.9, period = 3, duration = 12 }
end
local peaks = { "moat.force", "base_twist", "drift_ratio", "roof_acceleration" }

local function shake(case)
  local building = abut.models.e_defense { law = case.law }
  return abut.transient(building, { ground = abut.rotate_motion(record, case.angle) }):peaks(peaks)
end

local over = { angle = abut.range(0, 359, args.step), law = abut.law.impact_names }
local rows = abut.sweep { over = over, run = shake, on_error = "stop", out = "out/shaking_direction.csv" }
rows = rows:with_units { angle = "degrees" }
rows = rows:with_labels { angle = "turn from south to east", ["moat.force"] = "peak force on all walls" }

for _, peak in ipairs(peaks) do
  for _, factor in ipairs { "angle", "law" } do
    local means = rows:summarise(peak, { by = factor })
    print(("One mean for each %s. %s\n"):format(factor, means:summarise "mean"))
  end
end
local ranges = { angle = { 0, 360 } }
rows:plot { x = "angle", y = peaks, by = "law", style = "lines", ranges = ranges, out = "out/shaking_direction.png" }
