--- Contact between surfaces, and the study of squeak and rattle.
for _, name in ipairs { "surfaces", "split", "spectra", "response", "rattle" } do
  require("abut.contact." .. name)
end
require "abut.models.door"
