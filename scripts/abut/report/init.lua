--- Tables, plots and pages.
require "abut.report.rows"
require "abut.report.summaries"
require "abut.report.text"
require "abut.report.plot"
require "abut.report.rows_plot"
require "abut.report.result"
require "abut.report.page"
require "abut.report.rattle"
