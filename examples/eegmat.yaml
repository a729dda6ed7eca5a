# A worked cohort: 36 people at rest and doing arithmetic (Zyma et al., 2019; PhysioNet, ODC-By 1.0).
# docs/cohorts.md says where the recordings go.
papers: []
analyses: [qeeg]

datasets:
  eegmat:
    paths: [examples/eegmat.tsv]
    # The task lasts only a minute, so the preset's first minute is kept.
    preprocessing: {preset: nahmias, start: 0}

qeeg:
  # Eight epochs of the longest must fit in that minute.
  epoch_seconds: [1.875, 3.75, 7.5]

contrasts:
  arithmetic_against_rest:
    a: {condition: arithmetic}
    b: {condition: rest}
    fmin: 1
    fmax: 40

classification:
  label: condition
