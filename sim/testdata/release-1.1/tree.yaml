# Note: rate= beside shape= was read as Storm reads it, as the Weibull law's scale, which is a time: "Seal"
# Note: mean= and stddev= were read as Storm reads them, as those of the life's logarithm: "Belt"
top: Top
events:
  - {name: Main, failure_rate: 0.001, restoration: 0.1}
  - {name: Reserve, failure_rate: 0.001, dormancy: 0.2}
  - {name: Switch, failure_rate: 0.0002}
  - {name: Feed, failure_rate: 0.0003, probability: 0.5}
  - {name: Alarm, failure_rate: 0.00001}
  - {name: Guard, failure_rate: 0.001}
  - {name: A, failure_rate: 0.0001, repair_rate: 0.1}
  - {name: B, failure_rate: 0.0001, repair_rate: 0.1}
  - {name: C, probability: 0.01}
  - {name: Crack, failure_rate: 0.0001}
  - {name: Leak, failure_rate: 0.01}
  - {name: Storm, failure_rate: 0.00001}
  - {name: Open, failure_rate: 0.0001}
  - {name: Shut, failure_rate: 0.0001}
  - {name: Watched, failure_rate: 0.001, phases: 3, threshold: 1}
  - {name: Dated, failure_rate: 0.002, phases: 2, threshold: 1}
  - {name: Seal, life: {law: weibull, shape: 2, scale: 5000}}
  - {name: Belt, life: {law: lognormal, sigma: 0.5, median: 2980.9579870417283}}
gates:
  - {name: Top, type: or, of: [Pumps, Order, First, Vote, Steps, Never, Watched, Dated, Aged]}
  - {name: Pumps, type: spare, of: [Main, Reserve]}
  - {name: Order, type: pand, of: [Switch, Feed]}
  - {name: First, type: por, of: [Alarm, Guard]}
  - {name: Vote, type: vote, of: [A, B, C], at_least: 2}
  - {name: Steps, type: seq, of: [Crack, Leak]}
  - {name: Surge, type: fdep, of: [Storm, Crack]}
  - {name: Chance, type: pdep, of: [Storm, Switch], probability: 0.3}
  - {name: Never, type: and, of: [Open, Shut]}
  - {name: Apart, type: mutex, of: [Open, Shut]}
  - {name: Round, type: inspection, of: [Watched], phases: 2, rate: 0.1}
  - {name: Weekly, type: inspection, of: [Dated], every: 168}
  - {name: Aged, type: and, of: [Seal, Belt]}
