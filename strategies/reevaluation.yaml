description: The default strategy, then the variability and the residual error again
steps:
  - structural: { algorithm: reduced_stepwise, iiv-strategy: absorption_delay }
  - iivsearch: { iiv-strategy: fullblock }
  - residual
  - iovsearch
  - allometry
  - covariates
  - iivsearch: { iiv-strategy: no_add }
  - residual
