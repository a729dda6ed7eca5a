title: Dumermuth and Molinari
citation: >-
  Dumermuth G, Molinari L. Spectral analysis of the EEG: some fundamentals revisited and some open
  problems. A tutorial from the 1986 course of the International Pharmaco-EEG Group.
about: A tutorial on tapers, smoothing, coherence and displays, with a filter that takes spikes out first.
finding:
  text: In a simulation, spikes put the conventional spectrum {0:.1f} dB off, and the robust one {1:.1f} dB.
  claims: [Spikes distort, The robust filter recovers]
key_figure: figure_3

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
    selection: studied
    needs: {channels: 2, unbroken_seconds: 10}
    caption: >-
      Ten seconds from {shown}, with simulated spikes of ten
      standard deviations in 2% of the samples; the traces show three. All spectra are prewhitened,
      tapered, smoothed over 31 bins and recoloured.
  figure_4:
    function: figures.displays.sequence
    tables: [sequence]
    selection: studied
    caption: >-
      Nineteen consecutive median spectra at or near Oz, from up to twenty minutes of {shown}. The spectra
      in the tutorial's figure cover a year of one patient's treatment.
  figure_5:
    function: figures.displays.night
    tables: [night]
    caption: >-
      A simulated night of two channels, five minutes at a time, with slow waves that wane from
      cycle to cycle. Grey marks the simulated REM periods, in which the channels share more.
    preferred:
      tables: [recorded_night]
      selection: studied
      caption: >-
        The course of {shown}, up to five minutes at a time: power near C3 and, with a second channel,
        coherence with the one near C4. Grey marks any REM sleep, and a dashed line any event.
  figure_6:
    function: figures.displays.diagram
    tables: [example_components, example_peaks]
    selection: studied
    options: {channel: POz}
    caption: >-
      The parameters of the median spectrum of {shown}. If it has a peak, the numbers
      describe the largest, and the bar is its half-power width.
  figure_7:
    function: steadyspec.figures.parameters.maps
    tables: [example_parameters, example_places]
    selection: studied
    needs: {positions: 4}
    caption: >-
      Spectral parameters on the scalp, for {shown}.
  figure_7_whole_head:
    like: figure_7
    tables: [physionet_parameters, physionet_places]
    selection: whole_head
    repeats: true
  figure_8:
    function: figures.faces.faces
    tables: [faces]
    selection: studied
    needs: {channels: 2}
    caption: >-
      A face for each quarter of up to five of the {data}, a person to a column; the channel near
      O1 draws the left half, and the one near O2 the right. Cheek is total power; eye height and width are alpha and beta; pupil is
      peak frequency; brow slant and height are slope and delta; nose is theta over beta; smile and
      mouth width are mobility and complexity; ear is gamma.
  table_1:
    function: steadyspec.cohort.spectra.figures.overview
    tables: [average, correlation, loadings, scores]
    selection: studied
    caption: >-
      Statistics from the tutorial's Table I, over the quarters of up to five of the {data}, with the
      channels near O1 and O2 averaged in dB.
