-- The rattling door, full against reduced. The study prints the time of each model beside the full one's.
assert(loadfile("studies/door_rattle.lua", "t", setmetatable({ arg = {} }, { __index = _G })))()
print "target: a speed-up of 300, with every event precise"
