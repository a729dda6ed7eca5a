# What each column of a recording's or the cohort's tables holds: a description, or a description and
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
