description: Residual error, then structure, then between-subject variability
steps:
  - residual
  - structural: { algorithm: reduced_stepwise, iiv-strategy: absorption_delay }
  - iivsearch: { iiv-strategy: fullblock }
