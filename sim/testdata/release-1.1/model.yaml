# Every field that release 1.1 added to a system. The files in this folder must always open: never change them.
name: Every new field
time_unit: days
parameters: {interval: 6 months}
crews:
  - {name: fitter, size: 1, discipline: fifo}
components:
  - name: sensor
    count: 3
    need: 2
    fit: 1500
    common_cause: 5%
    test: {every: interval, detected: 60%, stagger: true, coverage: 90%, overhaul: 4 * interval}
    repair: {law: fixed, mean: 8 h}
  - name: pump
    count: 1
    life: {law: weibull, shape: 2.2, scale: 3 years, location: 10}
    age: 100
    replace_at: 2 years
    repair: {law: lognormal, median: 1, sigma: 0.8}
    crew: fitter
  - name: reserve
    count: 1
    standby_for: pump
    fails_to_start: 2%
    life: {law: gamma, shape: 2, mean: 400}
    repair: {law: uniform, min: 1, max: 3}
    crew: fitter
  - name: disk
    count: 4
    need: 2
    life: {law: exponential, mean: 5 years}
    mttr: 2
    propagates: [{to: disk, probability: 1%, at_failed: 2}]
  - {name: link, count: 1, availability: 99.95%, mttr: 4 h}
blocks:
  - {name: flow, of: [pump, reserve], need: 1}
  - {name: shelf, of: [disk, link], copies: 2}
  - {name: store, of: [shelf], need: 1}
