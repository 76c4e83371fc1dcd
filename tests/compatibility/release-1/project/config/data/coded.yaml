title: Coded columns
source: Made up.
file: data/raw/coded.csv
time_unit: Hours
time_column: Laufzeit
status_column: Code
count_column: Anzahl
group_column: Ofen
failed_code: 0
decimal: ","
encoding: utf-8
use_group: A
level: 90%
