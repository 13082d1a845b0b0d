--- Help at the prompt. The annotations are read only when it is first asked for.
local abut = require "abut"

--- Prints the description of a function, or of an object's type, given the thing or its name:
--- `help(abut.transient)`, `help "model:link"`, `help(abut.law)`. Without one, lists all functions.
---@param topic? function|string|table|userdata
function abut.help(topic)
  abut.expect("abut.help", "the topic", topic, "function|string|table|userdata?")
  print(require "abut.cli.help.text"(topic))
end
