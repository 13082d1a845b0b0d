--- Contact between surfaces, and the study of squeak and rattle.
require "abut.contact.surfaces"
require "abut.contact.rattle"
