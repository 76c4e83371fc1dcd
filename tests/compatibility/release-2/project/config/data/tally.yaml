file: data/raw/tally.csv
family: loglogistic
time_column: week
failed_column: broke
survivors_column: left
ignore_column: shelf
summary_rows: 6
next: 1
