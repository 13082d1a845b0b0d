local abut = require "abut"

return function(calls)
  calls["abut.read_deck"] = function()
    abut.write_file("deck.inp", "*NODE\n1\n*ELEMENT, TYPE=MASS, ELSET=M\n1, 1\n*MASS, ELSET=M\n2\n")
    return { "deck.inp" }
  end
end
