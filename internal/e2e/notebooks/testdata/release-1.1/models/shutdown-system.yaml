# The rates are an example. They count only dangerous failures: those that would stop a trip.
name: High-pressure shutdown
time_unit: years
parameters:
  interval: 1 year # between proof tests
  overhaul: 6 years
components:
  - name: sensor
    count: 3
    need: 2
    fit: 1200
    mttr: 8 h
    common_cause: 5%
    test: {every: interval, detected: 70%}
  - name: logic
    count: 1
    need: 1
    fit: 500
    mttr: 8 h
    test: {every: interval, detected: 99%}
  - name: valve
    count: 2
    need: 1
    fit: 2000
    mttr: 24 h
    common_cause: 4%
    test: {every: interval, coverage: 90%, overhaul: overhaul}
