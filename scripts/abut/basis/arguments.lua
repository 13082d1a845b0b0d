--- The check on arguments that the published bases share. Private.
local abut = require "abut"

---@param name string the basis
---@param m abut.model
---@param options table
---@param kinds? table<string, string> the options besides `modes`
---@return table options
---@return table sets
return function(name, m, options, kinds)
  local where = "abut.basis." .. name
  local all = { modes = "count" }
  for key, kind in pairs(kinds or {}) do
    all[key] = kind
  end
  local s = abut.expect(where, "the model", m, "model"):sets()
  options = abut.options(where, options, all)
  if #s.interface == 0 then
    abut.fail(where, "the model has no links, and so no interface")
  end
  if options.modes > #s.interface then
    abut.fail(where, ("modes is %d, but the interface has %d DOFs"):format(options.modes, #s.interface))
  end
  return options, s
end
