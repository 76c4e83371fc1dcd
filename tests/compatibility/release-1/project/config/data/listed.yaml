file: data/raw/failures.txt
chapter: smith
as_list: true
units: 20
scheme: min(X8, 1000)
next: 2
by: 1500
