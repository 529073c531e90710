description: Body size and the shape of the error first, so that they cannot pass for structure or variability
retries-strategy: final
steps:
  - allometry
  - residual: { confirm: every, skip: [IIV_on_RUV, time_varying] }
  - structural: { algorithm: reduced_stepwise, iiv-strategy: absorption_delay }
  - allometry
  - iivsearch: { iiv-strategy: fullblock }
  - iovsearch
  - covariates
  - iivsearch: { iiv-strategy: no_add }
  - residual: { confirm: every }
