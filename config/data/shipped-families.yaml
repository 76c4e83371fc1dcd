# yaml-language-server: $schema=../../workflow/schemas/data.schema.json
title: Locomotive controls, under every shipped family
file: data/raw/locomotive.csv
source: >
  The same 96 locomotive controls. The test saw only the early failures, so families that fit them
  alike may still differ widely in the mean life, which rests on the part that was not seen.
time_unit: Thousand miles
scheme: 135
family: shipped
parameters: [MTTF]
by: 160
