local load_study = require "abut.cli.study"

return {
  usage = "STUDY.lua [ARG...]",
  summary = "finishes a study from the rows of its shards, or names the cases that are missing",
  run = function(...)
    require "abut.sweep.shards".merge(load_study("merge", ...))
  end,
}
