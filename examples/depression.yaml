# From files to two findings: patients with depression and controls, each with eyes closed and open
# (Mumtaz, 2016; CC BY 4.0). docs/people.md says where the recordings go.
papers: []

datasets:
  depression:
    paths: [examples/depression/recordings.tsv]
    preprocessing: {exclude: [A2-A1]}

exclusion: {min_clean_seconds: 60, max_bad_channels: 3}

contrasts:
  closed_against_open:
    a: {condition: eyes_closed}
    b: {condition: eyes_open}
    <<: &model {estimator: screened, correction: cluster, fmin: 1, fmax: 25}
  patients_against_controls:
    a: {group: patient, condition: eyes_closed}
    b: {group: control, condition: eyes_closed}
    <<: *model
