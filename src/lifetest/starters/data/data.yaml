# Run it with `lifetest report`, or put it in config/data/ for the report.
title: A made-up life test
source: Say where the data come from.
file: FILE.csv # CSV, TSV, xlsx or a list of times
time_unit: Hours
scheme: min(X8, 1000) # when the test stopped; leave it out if there was no rule
by: 1500 # also predict how many survivors fail by this time
# Any option for reading a file is a key too, with underscores:
# time_column: Hours
# failed_code: 1
# units: 20 # if the file lists only the failures
