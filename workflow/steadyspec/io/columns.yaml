# What each column of the results' tables holds: a description, or a description and
# a unit. "all" serves every table that does not describe the column itself. A state_NAME table is
# described as NAME is.
all:
  recording: The recording's id.
  dataset: The name of its data set in the config.
  person: Who was recorded.
  session: The visit.
  condition: The task or the condition of the whole recording.
  group: The person's group.
  channel: The channel's name.
  channel_status: The channel's status, as in channels.tsv, or "interpolated".
  state: The state's name.
  estimator: How the segments were combined. Only "screened" leaves out artifacts and interference.
  band: The band's name.
  frequency_hz: [The frequency., Hz]
  low_hz: [The lowest frequency., Hz]
  high_hz: [The highest frequency., Hz]
  onset_s: [The time from the file's first sample., s]
  duration_s: [The length., s]
  note: What may bias this row's value, or why it has none.
  p: The p-value, before any correction.
  q: The p-value, corrected for the false discovery rate.
  x: [The electrode's position towards the right ear., m]
  y: [The electrode's position towards the nose., m]
  z: [The electrode's position upwards., m]
  sfreq: [The sampling rate., Hz]
  seconds: [The length., s]
  segments: The number of segments.
  clean_seconds: ["The time that is not BAD, flat, missing or an artifact, on average over the good channels.", s]
  clean_share: The clean time as a share of all the time, from 0 to 1.
  blinks_per_minute: [The rate of blinks., 1/min]
  message: The warnings, or the cause of a failure.
  why_not: Why there are no results.
  feature: The feature's name. The manual's page on cohorts lists them.
  epoch_seconds: [The length of an epoch., s]
  people: The number of people.
  fold: The number of the fold in the cross-validation.
  event: The event's name.
  window: The name of the time window around the event.
  n_trials: The number of trials that the value rests on.
  change_db: [The power relative to that in the baseline., dB]
  lower_db: [The lower limit of its confidence interval., dB]
  upper_db: [The upper limit of its confidence interval., dB]
spectrum: &spectrum
  power: [The one-sided power spectral density., µV²/Hz]
  lower: [The lower limit of its confidence interval., µV²/Hz]
  upper: [The upper limit of its confidence interval., µV²/Hz]
event_spectra:
  <<: *spectrum
  period: Before or after the event.
event_traces:
  kind: Which segment this is.
  time_s: [The time from the file's first sample., s]
  microvolts: [The signal., µV]
event_time_courses:
  time_s: [The time from the event., s]
event_comparisons:
  other_event: The event that it is compared with.
  other_n_trials: The number of the other event's trials.
  difference_db: [The event's change of power minus the other event's., dB]
band_power:
  high_hz: ["The band's upper edge, which is not part of it.", Hz]
  power: [The spectrum's integral over the band., µV²]
  lower: [The lower limit of the power's confidence interval., µV²]
  upper: [The upper limit of the power's confidence interval., µV²]
  relative_power: The band's share of the power in all bands, from 0 to 1.
  relative_lower: The lower limit of that share's confidence interval.
  relative_upper: The upper limit of that share's confidence interval.
measures:
  channel: A channel, a region, or a pair of them.
  measure: The measure's name. The manual's page on measures defines each.
  value: The measure's value, in the unit of its row.
  lower: The lower limit of its confidence interval, in the same unit.
  upper: The upper limit of its confidence interval, in the same unit.
  unit: The unit of the value and its limits.
parameters:
  parameter: The parameter's name. The manual's page on classical parameters defines each.
  value: Its value. Powers are in µV², names that end in _hz in Hz, and those in _db in dB re 1 µV²/Hz.
  lower: The lower limit of its confidence interval, in the same unit.
  upper: The upper limit of its confidence interval, in the same unit.
  fit_low_hz: [The lowest frequency of the fit., Hz]
  fit_high_hz: [The highest frequency of the fit., Hz]
peaks:
  frequency_hz: [The peak's frequency., Hz]
  frequency_lower_hz: [The lower limit of that frequency's confidence interval., Hz]
  frequency_upper_hz: [The upper limit of that frequency's confidence interval., Hz]
  power: [The peak's power above the baseline., µV²]
  relative_power: That power as a share of the total, from 0 to 1.
  height_db: [The peak's height above the baseline., dB]
  half_power_width_hz: [The peak's width at half of its power., Hz]
  foot_width_hz: [The peak's width at its foot., Hz]
  skewness: The skewness of the peak's shape.
  kurtosis: The excess kurtosis of the peak's shape.
components:
  power: [The power spectral density., µV²/Hz]
  white: [The white floor that was fitted., µV²/Hz]
  pink: [The power law that was fitted., µV²/Hz]
band_coherence:
  other_channel: The second channel of the pair.
  coherence: The band's mean magnitude-squared coherence, from 0 to 1.
  imaginary: The band's mean imaginary coherence. It is positive where the first channel leads.
  wpli: The band's mean debiased weighted phase lag index.
artifacts:
  kind: blink, eye_movement, muscle, movement or pop; or user, for a span that corrections.tsv marks as bad.
interference:
  kind: The kind of steady interference.
  excess_db: [By how much it raises the power at these frequencies., dB]
  removed: Whether the screened results are free of it.
outliers:
  range: The frequencies of the boxplot in which the epoch is outlying, all or slow.
  depth: The epoch's band depth. The lower it is, the less typical is the epoch.
boxplots:
  line: Which line of the functional boxplot this is.
  x: [The frequency., Hz]
  value: [The smoothed power spectral density., dB re 1 µV²/Hz]
stationarity:
  kind: Whether a channel, a region or a band was tested.
  name: Its name.
  late_minus_early_db: [The power in the last epochs relative to that in the first., dB]
  p_corrected: The p-value, corrected within each kind.
  depth_p: The p-value of the rank-sum test on band depths, which takes the epochs as independent.
channels:
  label: The channel's name in the file.
  segments_kept: The number of segments that were used.
  segments_dropped: The number of segments that were flat, missing or marked bad in this channel.
  missing_seconds: [The time without samples., s]
  flat_seconds: [The time in which the signal was constant., s]
  clipped_share: The share of the samples that are clipped, from 0 to 1.
  status: Either "good", or the kind of fault.
  reason: Why it has that status.
  handling: Whether it was kept, dropped or interpolated.
  highpass_hz: [The highest high-pass that is known to have been applied., Hz]
  lowpass_hz: [The lowest low-pass that is known to have been applied., Hz]
states:
  spans: The number of separate spans in which the state holds.
  why_not: Why the state has no spectrum.
recordings:
  status: Either "done" or "failed".
  path: The recording's file.
  folder: Its folder in results/recordings.
  channels: The number of channels that were analysed.
  bad_channels: The names of the bad channels.
  excluded: Why the recording is kept out of contrasts, if it is.
  verdict: Whether it is usable, usable with care, or hardly usable.
  verdict_reasons: The reasons for that verdict.
  outlying: Whether its spectrum lies outside its group's functional boxplot.
group_band_power:
  label: The sheet's column by which the recordings are grouped. It is empty for all recordings.
  group: The value in that column.
  power_db: [The mean of the recordings' band powers in decibels., dB re 1 µV²]
  recordings: The number of recordings in that mean.
passed_over:
  path: A file that was not analysed.
  reason: Why not.
cleaned:
  path: The file with its cleaned signal.
  note: How that file differs from what was asked for, if it does.
notes:
  kind: What the note is about.
  severity: Either "doubt", if a result may be wrong, or "information".
  channels: The channels that it concerns. It is empty for all.
  message: What was found.
  advice: What to do about it.
  shared: Whether most recordings have a note of this kind.

# A contrast's tables. Their descriptions are in its sidecar, under "columns".
contrast.table:
  comparison: What is compared in this row.
  a_db: ["The level on side a, adjusted for any covariates.", dB re 1 µV²/Hz]
  b_db: ["The level on side b, adjusted for any covariates.", dB re 1 µV²/Hz]
  difference_db: ["Side a minus side b or, for a term that is a number, the change for each unit of it.", dB]
  q: The p-value after the contrast's correction. With clusters it is that of the whole cluster.
  t: The t statistic.
  f: The F statistic.
  cluster: The cluster's number, from 1 for the heaviest. It is 0 outside any.
  people: The number of people in the test.
  people_a: The number of people on side a.
  people_b: The number of people on side b.
contrast.regions: &tests_of_measures
  comparison: What is compared in this row.
  region: A region, or a pair of regions.
  measure: The measure's name. The manual's page on measures defines each.
  title: The measure in words.
  unit: The unit of the measure.
  a: The value on side a, in the unit of its row.
  b: The value on side b, in the unit of its row.
  difference: Side a minus side b or, for a term that is a number, the change for each unit of it.
  lower: The lower limit of the difference's confidence interval.
  upper: The upper limit of the difference's confidence interval.
  effect_size: The standardised effect.
  effect_lower: The lower limit of that effect's confidence interval.
  effect_upper: The upper limit of that effect's confidence interval.
  effect_kind: Which standardised effect it is.
  n: The number of people in the test.
  n_a: The size of the sample on side a.
  n_b: The size of the sample on side b.
  family: The family of tests within which q is corrected.
  family_size: The number of tests in that family.
  f: The F statistic.
  dof: The degrees of freedom of the term.
  error_dof: The degrees of freedom of the error.
  equal_variances: Whether the test took the variances to be equal.
  verdict: For a finding, what it depends on.
contrast.channels: *tests_of_measures
contrast.values:
  <<: *tests_of_measures
  group: The group in the contrast.
  value: The value that went into the test, in the unit of its row.
contrast.checks:
  <<: *tests_of_measures
  finding: The finding's name.
  by: Whether it is of a region, a channel, or an area of channels and frequencies.
  place: Where it was found.
  effect: The effect in the primary result, in the unit of its row.
  q: Its corrected p-value in the primary result.
  effect_mean: The effect if the spectra are estimated by the mean.
  effect_median: The effect if the spectra are estimated by the median.
  effect_screened: The effect if the spectra are screened.
  effect_without_person: The effect without that person.
  effect_given_clean_time: The effect with the clean time as a covariate.
  effect_given_blink_rate: The effect with the blink rate as a covariate.
  effect_given_interference: The effect with the interference that was removed as a covariate.
  effect_given_set_up: The effect with the recording set-up as covariates.
  p_mean: &p_of_check The uncorrected p-value of the effect in the column before it.
  p_median: *p_of_check
  p_screened: *p_of_check
  p_without_person: *p_of_check
  p_given_clean_time: *p_of_check
  p_given_blink_rate: *p_of_check
  p_given_interference: *p_of_check
  p_given_set_up: *p_of_check
  person: The person without whom the finding is weakest.
  people_needed: The number of people without each of whom the finding is lost.
  notes: The recordings' notes that touch the finding.

# The analyses of a cohort.
cohort_spectra.average:
  mean_db: [The mean over the recordings., dB re 1 µV²/Hz]
  std_db: [The standard deviation over the recordings., dB]
  min_db: [The lowest recording's level., dB re 1 µV²/Hz]
  max_db: [The highest recording's level., dB re 1 µV²/Hz]
cohort_spectra.correlation:
  other_recording: The second recording of the pair.
  correlation: Pearson's correlation of their spectra in dB.
cohort_spectra.loadings:
  component: The principal component.
  loading: This frequency's weight in it.
  explained: The share of the variance that it explains, from 0 to 1.
cohort_spectra.scores:
  component_1: [The score on the first principal component., dB]
  component_2: [The score on the second principal component., dB]
  component_3: [The score on the third principal component., dB]
qeeg.variation:
  variation: The coefficient of variation of the feature's logarithm over epochs, on average over the recordings.
qeeg.stationarity:
  shorter: [The shorter length of an epoch., s]
  longer: [The longer length of an epoch., s]
  recordings: The number of recordings that have both lengths.
  consistent: The share of them in which the test finds no difference between the lengths.
qeeg.within:
  consistent: The share of people in whom the test finds no difference between their two visits.
  correlation: The absolute rank correlation of the two visits, over people.
qeeg.between:
  shuffle: The number of the random pairing of different people.
  consistent: The share of pairs in which the test finds no difference, in the channel where it is highest.
  correlation: The absolute rank correlation within the pairs, in the channel where it is highest.
qeeg.repeatability:
  change_db: [The mean absolute difference of an epoch's band power between two visits., dB]
  change_db_low: &low_db [The lower limit of its 95% interval., dB]
  change_db_high: &high_db [The upper limit of its 95% interval., dB]
  against_plain_db: [That difference minus the plain periodogram's., dB]
  against_plain_db_low: *low_db
  against_plain_db_high: *high_db
qeeg.summary:
  stationarity: The median of "consistent" in stationarity.tsv.
  intra_subject: The median of "consistent" in within.tsv.
  inter_subject: The median of "consistent" in between.tsv.
  correlation: The median of "correlation" in within.tsv.
  stationarity_half_range: &half_range Half the range of the values whose median is in the column before it.
  intra_subject_half_range: *half_range
  inter_subject_half_range: *half_range
  correlation_half_range: *half_range
  correlation_threshold: The highest correlation between different people.
qeeg.graphs:
  edges: The number of pairs whose coherence reaches the threshold, scaled to all channels.
  density: Their share of all pairs, from 0 to 1.
  rich_club: The density among the channels that have many edges.
  algebraic_connectivity: The second eigenvalue of the graph's Laplacian, scaled to all channels.
  energy: The sum of the Laplacian's eigenvalues, scaled to all channels.
  channels: The number of good channels in the graph.
qeeg.edges:
  other_channel: The second channel of the pair.
  weight: The group's mean coherence, in which a value under the threshold counts as 0.
qeeg.fiedler:
  entry: The channel's entry in the Fiedler vector of the group's mean graph.
qeeg.graph_tests:
  measure: The column of graphs.tsv that is tested.
  mean: Its mean over the group's people.
  sd: Its standard deviation over the group's people.
  test: The test between the groups.
classification.summary: &classification
  name: The classes that are told apart.
  model: Either "svm" or "network".
  epochs: The number of epochs.
  accuracy: The balanced accuracy on held-out people, from 0 to 1.
  accuracy_low: The lower limit of its 95% interval.
  accuracy_high: The upper limit of its 95% interval.
  fold_mean: The mean of the folds' accuracies.
  fold_sd: The standard deviation of the folds' accuracies.
  training_accuracy: The balanced accuracy on the training epochs.
  shuffled_accuracy: The mean accuracy with shuffled labels.
  shuffles: The number of shuffles.
  kruskal_p: The p-value of the Kruskal-Wallis test of the folds' accuracies.
  permutation_p: The p-value from the shuffles. Use this one to judge significance.
  least_p: The smallest p-value that these shuffles and people allow.
classification.folds:
  <<: *classification
  shuffle: The number of the shuffle. 0 has the true labels.
classification.bands:
  <<: *classification
  epochs: Either "held out" or "training".
  accuracy: The mean of the folds' accuracies, with no band perturbed.
  accuracy_drop: The accuracy that is lost when this band is perturbed.
  low: The lower limit of that loss's 95% interval.
  high: The upper limit of that loss's 95% interval.
quality.errors: &quality
  critical: The feature's value that best tells clean from noise, in the feature's unit.
  error_clean: The share of clean epochs that are taken for noise.
  error_recorded: The share of recorded epochs that are taken for noise.
  error_noise: The share of noise epochs that are taken for clean.
  total_error: The errors on clean and noise, plus how far that on recorded epochs lies from 0.5.
  used: Whether the feature is part of the score.
  signal: The signal as recorded, the noise, or the name of a cleaner.
  epoch: The epoch's number.
  time_s: [The epoch's start., s]
  score: The quality score, from 0 to 1. Higher is cleaner.
  delta: How far the mean scores lie from their ideal values. Lower is better.
quality.scores: *quality
quality.held_out: *quality
quality.densities:
  <<: *quality
  value: The feature's value, or its natural logarithm.
  logarithmic: Whether "value" and "critical" are logarithms.
  critical: The value that best tells clean from noise.
  clean: The density of the values in clean epochs.
  recorded: The density of the values in epochs as recorded.
  noise: The density of the values in epochs of noise.
quality.thresholds:
  <<: *quality
  threshold: The largest total error of a feature that is used.
  features: The number of features that it admits.
  clean: The mean score of clean epochs.
  recorded: The mean score of epochs as recorded.
  noise: The mean score of epochs of noise.
  clean_sd: The standard deviation of the scores of clean epochs.
  recorded_sd: The standard deviation of the scores of epochs as recorded.
  noise_sd: The standard deviation of the scores of epochs of noise.
  chosen: Whether the scorer uses this threshold.
quality.ranking:
  <<: *quality
  score: The mean held-out quality score, from 0 to 1. Higher is cleaner.
  score_low: The lower limit of its 95% interval.
  score_high: The upper limit of its 95% interval.
  score_sd: The standard deviation of the epochs' scores.
  defines_clean: Whether this cleaner's output was the scorer's example of clean EEG.
