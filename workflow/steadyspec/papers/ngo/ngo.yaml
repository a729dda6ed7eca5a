title: Ngo et al. (2015)
citation: >-
  Ngo D, Sun Y, Genton MG, Wu J, Srinivasan R, Cramer SC, Ombao H. An exploratory data analysis of
  electroencephalograms using the functional boxplots approach. 2015.
about: Functional boxplots summarise many epochs' spectra, and a test of depth compares two sets of them.
finding:
  text: >-
    The test rejects {0:.1%} of true nulls with a reference sample of its own, and {1:.1%} where, as in
    the paper, a family is its own reference.
  claims: [Rejections with identical means (, "Rejections with identical means, if"]
key_figure: figure_11

claims:
  claims_simulated:
    function: claims.simulated
    tables: [table_1, second_peaks, planted_sweep]
  claims_recorded:
    function: claims.recorded
    tables: [example_periodograms, example_tests]
    selection: studied
    words: [data]

figures:
  figure_1:
    needs: {positions: 2}
    function: figures.recorded.channel_map
    tables: [example_places]
    selection: studied
    caption: >-
      The electrodes, coloured by lobe. A region is one lobe on one side or on the midline. From up to three minutes of {shown}.
  figure_1_whole_head:
    like: figure_1
    tables: [physionet_places]
    selection: whole_head
    repeats: true
  figure_2:
    function: figures.simulated.bands
    tables: [bands]
    caption: >-
      Simulated AR(2) processes that resonate in the middle of each band: the true spectrum, and two
      seconds of one realisation.
  figure_3:
    function: figures.recorded.traces
    tables: [example_traces, example_periodograms]
    selection: studied
    caption: >-
      The first ten epochs of one channel, and how rough their raw periodograms are. From up to three minutes of {shown}.
  figure_4:
    function: figures.recorded.smoothing
    tables: [example_periodograms]
    selection: studied
    options: {kinds: [raw, smoothed]}
    caption: >-
      Three raw periodograms at or near Oz (grey), smoothed over 2p + 1 bins with p chosen by gamma
      cross-validation. From up to three minutes of {shown}.
  figure_5:
    function: figures.recorded.smoothing
    tables: [example_periodograms]
    selection: studied
    options: {kinds: [corrected, smoothed_corrected]}
    caption: >-
      The same epochs on the log scale with Euler's constant added (2.5 dB), and then smoothed with
      the same p. From up to three minutes of {shown}.
  figure_6:
    function: figures.simulated.series
    tables: [series]
    caption: >-
      Simulated epochs. Group 1 mixes a slow AR(1) with a fast one; group 2 has the slow one alone.
  figure_7:
    function: figures.simulated.curves
    tables: [curves]
    caption: >-
      Smoothed, bias-corrected log periodograms of the 120 and 100 simulated epochs. Of
      {boxplots[replicates]} simulations, this one has a second peak of the middle height.
  figure_8:
    function: figures.simulated.group_boxplots
    tables: [boxplots]
    caption: >-
      Functional boxplots of the curves in Figure 7.
  figure_9:
    function: figures.simulated.against_pointwise
    tables: [planted, planted_curves]
    caption: >-
      Ten simulated curves, and one with noise up to 100 Hz. This is the first case of the next figure
      in which most such curves are flagged, and the first draw of it that ends as most do.
  figure_9_sweep:
    function: figures.simulated.planted_sweep
    tables: [planted_sweep]
    caption: >-
      Not in the paper, which gives neither the level of the noise nor how close to the centre the
      curve lies elsewhere. Depth averages over frequency, so a curve that is central at four fifths
      of them ranks among the deepest, and widens the box that should have caught it. Bands are 95%
      Monte Carlo intervals.
  figure_10:
    function: figures.simulated.families
    tables: [families, table_1]
    caption: >-
      The two simulated families of 50 curves in each case of Table 1, raw and smoothed over 7
      points, with their means. The rejection rates are from {depth_test[replicates]} simulations.
  figure_11:
    function: figures.simulated.against_pointwise
    tables: [example_boxplots]
    selection: studied
    caption: >-
      Functional and pointwise boxplots of the epochs at or near Oz. Only the functional median is a real
      epoch. From up to three minutes of {shown}.
  figure_12:
    function: figures.recorded.phases
    tables: [example_phases, example_tests]
    selection: studied
    caption: >-
      The first third of the epochs against the last third at up to two channels, with the depth test's
      uncorrected p. From up to three minutes of {shown}.
  figure_12_whole_head:
    like: figure_12
    tables: [physionet_phases, physionet_tests]
    selection: whole_head
    repeats: true
  figure_13:
    needs: {positions: 2}
    function: figures.recorded.verdicts
    tables: [example_places, example_tests]
    selection: studied
    options: {kind: channel}
    caption: >-
      The depth test of early against late at each channel. From up to three minutes of {shown}.
  figure_13_whole_head:
    like: figure_13
    tables: [physionet_places, physionet_tests]
    selection: whole_head
    repeats: true
  figure_14:
    needs: {positions: 2}
    function: figures.recorded.region_medians
    tables: [example_phases, example_tests]
    selection: studied
    caption: >-
      Early and late median curves of the regions' mean signals, for the six regions with the
      smallest p. From up to three minutes of {shown}.
  figure_14_whole_head:
    like: figure_14
    tables: [physionet_phases, physionet_tests]
    selection: whole_head
    repeats: true
  figure_15:
    needs: {positions: 2}
    function: figures.recorded.verdicts
    tables: [example_places, example_tests]
    selection: studied
    options: {kind: region}
    caption: >-
      The depth test of early against late for each region's mean signal. From up to three minutes of {shown}.
  figure_15_whole_head:
    like: figure_15
    tables: [physionet_places, physionet_tests]
    selection: whole_head
    repeats: true
  figure_16:
    needs: {positions: 4}
    function: figures.recorded.surfaces
    tables: [example_surfaces, example_places, example_tests]
    selection: studied
    caption: >-
      Surface boxplots of band power. The first five columns are the sheets of the early phase's
      boxplot, and the last is the late median. The p is the depth test's between the phases.
      From up to three minutes of {shown}.
  figure_16_whole_head:
    like: figure_16
    tables: [physionet_surfaces, physionet_places, physionet_tests]
    selection: whole_head
    repeats: true
  figure_17:
    needs: {positions: 4}
    function: figures.recorded.verdicts
    tables: [example_places, example_region_bands]
    selection: studied
    options: {kind: region}
    caption: >-
      The depth test of early against late on each region's part of each band's surface. From up to three minutes of {shown}.
  figure_17_whole_head:
    like: figure_17
    tables: [physionet_places, physionet_region_bands]
    selection: whole_head
    repeats: true
