--- Tables, plots and pages.
require "abut.report.rows"
require "abut.report.plot"
require "abut.report.page"
