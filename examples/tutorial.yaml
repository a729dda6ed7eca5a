exclusion: {min_clean_seconds: 30, max_bad_channels: 3}

contrasts:
  patients_against_controls:
    a: {group: patient}
    b: {group: control}
    covariates: [age]
    estimator: screened
    correction: cluster
    fmin: 1
    fmax: 30
