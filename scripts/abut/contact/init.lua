--- Contact between surfaces, and the study of squeak and rattle.
require "abut.contact.surfaces"
require "abut.contact.rattle"
require "abut.contact.sliding"
require "abut.contact.soil"
