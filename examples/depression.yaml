# Patients with depression and controls, each with eyes closed and open (Mumtaz, 2016; CC BY 4.0).
# docs/people.md says where the recordings go, and what in them is brain and what is amplifier.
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
    <<: &model {correction: cluster, fmin: 0.5, fmax: 40}
  patients_against_controls:
    term: group
    among: {condition: eyes_closed}
    <<: *model
  # Two controls were recorded with the patients' filters.
  filters_among_controls:
    a: {person: [c16, c24], condition: eyes_closed}
    b: {person: [c02, c04, c06, c08, c14, c20, c22, c26, c28], condition: eyes_closed}
    equal_variances: true  # Two people cannot give a variance of their own.
    fmin: 0.5
    fmax: 40
  group_by_condition:
    term: group:condition
    <<: *model
