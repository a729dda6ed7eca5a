title: Dumermuth and Molinari
citation: >-
  Dumermuth G, Molinari L. Spectral analysis of the EEG: some fundamentals revisited and some open
  problems. A tutorial from the 1986 course of the International Pharmaco-EEG Group.

studies:
  classical_simulations:
    summary: Tapers, coverage, the robust filter and a simulated night.
    function: simulated.classical_simulations
    settings: [seed, studies.classical.replicates]
    tables: [windows, checks, night]
  classical_recordings:
    summary: The robust filter, sequences and faces on real EEG.
    function: recorded.classical_recordings
    recordings: {recordings: example}
    settings: [seed, studies.shown_person]
    tables:
      [filter_traces, filter_spectra, filter_coherence, sequence, faces, average, correlation, loadings, scores]
  parameter_maps: &maps
    summary: Spectral parameters over the head.
    function: recorded.over_the_head
    recordings: {recordings: example.shown}
    prefix: example_
    tables: [parameters, peaks, components, places]
  whole_head_maps:
    <<: *maps
    recordings: {recordings: physionet.eyes_closed.shown}
    prefix: physionet_

claims:
  claims_simulated:
    function: claims.simulated
    tables: [windows, checks]

figures:
  figure_1:
    function: figures.estimation.windows
    tables: [windows]
    options: {curves: [[hann, 100], [rectangular, 50], [rectangular, 100], [rectangular, 200]]}
    caption: >-
      How far power leaks with the Hann taper, and with none, for series of T samples. Exact values.
  figure_2:
    function: figures.estimation.windows
    tables: [windows]
    options: {curves: [[cosine, 100], [prolate, 100]]}
    caption: >-
      The same for the partial cosine taper (d = 0.1) and a prolate one, which pays for its low side
      lobes with a wide main lobe. Exact values.
  figure_3:
    function: figures.estimation.robust_filter
    tables: [filter_traces, filter_spectra, filter_coherence]
    caption: >-
      Ten seconds from {shown_person} of the example recordings, with simulated spikes of ten
      standard deviations in 2% of the samples; the traces show three. All spectra are prewhitened,
      tapered, smoothed over 31 bins and recoloured.
  figure_4:
    function: figures.displays.sequence
    tables: [sequence]
    caption: >-
      Nineteen consecutive median spectra at Oz from {shown_person} of the example recordings. The
      tutorial's span a year of one patient's treatment.
  figure_5:
    function: figures.displays.night
    tables: [night]
    caption: >-
      A simulated night of two channels, five minutes at a time, with slow waves that wane from
      cycle to cycle. Grey marks the simulated REM periods, in which the channels share more.
  figure_6:
    function: figures.displays.diagram
    tables: [example_components, example_peaks]
    options: {channel: POz}
    caption: >-
      The parameters of the median spectrum of {shown_person} of the example recordings. The numbers
      describe the largest peak, and the bar is its half-power width.
  figure_7:
    function: steadyspec.figures.parameters.maps
    tables: [example_parameters, example_places]
    caption: >-
      Spectral parameters on the scalp, for {shown_person} of the example recordings. Eight
      electrodes give only a rough map.
  figure_7_whole_head:
    function: steadyspec.figures.parameters.maps
    tables: [physionet_parameters, physionet_places]
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute.
  figure_8:
    function: figures.faces.faces
    tables: [faces]
    options: {sides: [O1, O2]}
    caption: >-
      A face for each quarter of each example recording, a person to a column; O1 draws the left
      half and O2 the right. Cheek is total power; eye height and width are alpha and beta; pupil is
      peak frequency; brow slant and height are slope and delta; nose is theta over beta; smile and
      mouth width are mobility and complexity; ear is gamma.
  table_1:
    function: steadyspec.cohort.spectra.figures.overview
    tables: [average, correlation, loadings, scores]
    caption: >-
      Statistics from the tutorial's Table I, over the twenty spectra of Figure 8 with O1 and O2
      averaged in dB.
