local abut = require "abut"

---@param name? string
local function run(name)
  if name == "--markdown" then
    return io.write(require "abut.cli.help.reference"())
  end
  abut.help(name)
end

return {
  usage = "[NAME | --markdown]",
  summary = "describes a function, such as abut.transient or model:link; or writes the whole reference",
  run = run,
}
