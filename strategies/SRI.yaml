description: Structure, then residual error, then between-subject variability
steps:
  - structural: { algorithm: reduced_stepwise, iiv-strategy: absorption_delay }
  - residual
  - iivsearch: { iiv-strategy: fullblock }
