description: Structure, then between-subject variability, then residual error
steps:
  - structural: { algorithm: reduced_stepwise, iiv-strategy: absorption_delay }
  - iivsearch: { iiv-strategy: fullblock }
  - residual
