-- Calibrates high-damping rubber on some shake-table runs of a full-scale isolated building (Chen, Pantoli and others
-- 2016), and predicts the rest. The measurements do not come with abut: docs/theory/validation.md says where to find
-- them.
local abut = require "abut"

local args = abut.args {
  { "folder", help = "holds RUN.tsv for each run" },
  { "calibrate", default = { "CNP100", "ICA140" }, help = "the runs to fit" },
  { "predict", default = { "ICA50", "ICA100" }, help = "the runs to predict; any that is also fitted is left out" },
}
assert(args.folder, "give the folder of the measured runs: abut run shake_table.lua FOLDER")
local _, building = dofile(arg[0]:gsub("[^/]*$", "") .. "models/bncs.lua")

-- The columns are the time, the table's acceleration, the isolator's travel, and the accelerations from base to roof.
local experiments, listed = {}, {}
local function add(runs, role)
  for _, run in ipairs(runs) do
    local data = abut.read_table(("%s/%s.tsv"):format(args.folder, run))
    experiments[#experiments + 1] = not listed[run] and {
      name = run .. ", " .. role,
      ground = abut.motion { dt = data:get(2, 1) - data:get(1, 1), values = data:col(2) },
      measured = { base_displacement = data:col(3), roof_acceleration = data:col(9) },
      stop = { base_displacement = 1 }, -- a trial that runs away turns the search back
    } or nil
    listed[run] = true
  end
end

add(args.calibrate, "calibrated")
local fit = abut.fit_histories {
  model = building, experiments = experiments, peaks = 1,
  parameters = {
    a1 = { low = 1e6, high = 1e7, start = 4e6 },
    a2 = { low = -1e8, high = 1e8, start = -1e7 },
    a3 = { low = 1e7, high = 2e9 },
    b1 = { low = 1e4, high = 3e5 },
    b2 = { low = 1e5, high = 3e7 },
    b3 = { low = 20, high = 500 },
    c1 = { low = 0.1, high = 300 },
    c2 = { low = 1, high = 1e4 },
    c3 = { low = 0.4, high = 1, start = 0.8 },
    c4 = { low = 1e-3, high = 10 }, -- over metres of travel: a faster decay fits better, but predicts worse
    c = { low = 3e4, high = 3e6 },
  },
}
print(fit)
add(args.predict, "predicted")
print(abut.compare_histories(fit.model, experiments, { out = "out/shake_table.png" }))
