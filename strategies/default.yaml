description: Structure, variability, residual error, occasions, body size, then covariates
steps:
  - structural: { algorithm: reduced_stepwise, iiv-strategy: absorption_delay }
  - iivsearch: { iiv-strategy: fullblock }
  - residual
  - iovsearch
  - allometry
  - covariates
