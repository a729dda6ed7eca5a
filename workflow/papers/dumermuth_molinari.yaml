title: Dumermuth and Molinari
citation: >-
  Dumermuth G, Molinari L. Spectral analysis of the EEG: some fundamentals revisited and some open
  problems. A tutorial from the 1986 course of the International Pharmaco-EEG Group.

claims:
  claims_simulated:
    function: papers.dumermuth_molinari.claims.simulated
    tables: [dumermuth_molinari/windows, dumermuth_molinari/checks]

figures:
  figure_1:
    function: papers.dumermuth_molinari.figures.estimation.windows
    tables: [dumermuth_molinari/windows]
    options: {curves: [[hann, 100], [rectangular, 50], [rectangular, 100], [rectangular, 200]]}
    caption: >-
      How far power leaks with the Hann taper, and with none, for series of T samples. Exact values.
  figure_2:
    function: papers.dumermuth_molinari.figures.estimation.windows
    tables: [dumermuth_molinari/windows]
    options: {curves: [[cosine, 100], [prolate, 100]]}
    caption: >-
      The same for the partial cosine taper (d = 0.1) and a prolate one, which pays for its low side
      lobes with a wide main lobe. Exact values.
  figure_3:
    function: papers.dumermuth_molinari.figures.estimation.robust_filter
    tables: [dumermuth_molinari/filter_traces, dumermuth_molinari/filter_spectra, dumermuth_molinari/filter_coherence]
    needs: example
    caption: >-
      Ten seconds from {shown_person} of the example recordings, with simulated spikes of ten
      standard deviations in 2% of the samples; the traces show three. All spectra are prewhitened,
      tapered, smoothed over 31 bins and recoloured.
  figure_4:
    function: papers.dumermuth_molinari.figures.displays.sequence
    tables: [dumermuth_molinari/sequence]
    needs: example
    caption: >-
      Nineteen consecutive median spectra at Oz from {shown_person} of the example recordings. The
      tutorial's span a year of one patient's treatment.
  figure_5:
    function: papers.dumermuth_molinari.figures.displays.night
    tables: [dumermuth_molinari/night]
    caption: >-
      A simulated night of two channels, five minutes at a time, with slow waves that wane from
      cycle to cycle. Grey marks the simulated REM periods, in which the channels share more.
  figure_6:
    function: papers.dumermuth_molinari.figures.displays.diagram
    tables: [dumermuth_molinari/example_components, dumermuth_molinari/example_peaks]
    options: {channel: POz}
    needs: example
    caption: >-
      The parameters of the median spectrum of {shown_person} of the example recordings. The numbers
      describe the largest peak, and the bar is its half-power width.
  figure_7:
    function: figures.parameters.maps
    tables: [dumermuth_molinari/example_parameters, dumermuth_molinari/example_places]
    needs: example
    caption: >-
      Spectral parameters on the scalp, for {shown_person} of the example recordings. Eight
      electrodes give only a rough map.
  figure_7_whole_head:
    function: figures.parameters.maps
    tables: [dumermuth_molinari/physionet_parameters, dumermuth_molinari/physionet_places]
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute.
  figure_8:
    function: papers.dumermuth_molinari.figures.faces.faces
    tables: [dumermuth_molinari/faces]
    options: {sides: [O1, O2]}
    needs: example
    caption: >-
      A face for each quarter of each example recording, a person to a column; O1 draws the left
      half and O2 the right. Cheek is total power; eye height and width are alpha and beta; pupil is
      peak frequency; brow slant and height are slope and delta; nose is theta over beta; smile and
      mouth width are mobility and complexity; ear is gamma.
  table_1:
    function: cohort.spectra.figures.overview
    tables: [dumermuth_molinari/average, dumermuth_molinari/correlation, dumermuth_molinari/loadings, dumermuth_molinari/scores]
    needs: example
    caption: >-
      Statistics from the tutorial's Table I, over the twenty spectra of Figure 8 with O1 and O2
      averaged in dB.
