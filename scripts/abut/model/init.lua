--- What derives one model from another.
require "abut.model.damping"
require "abut.model.split"
