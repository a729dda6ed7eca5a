title: Ngo et al. (2015)
citation: >-
  Ngo D, Sun Y, Genton MG, Wu J, Srinivasan R, Cramer SC, Ombao H. An exploratory data analysis of
  electroencephalograms using the functional boxplots approach. 2015.

claims:
  claims_simulated:
    function: papers.ngo.claims.simulated
    tables: [ngo/table_1, ngo/boxplots, ngo/planted]
  claims_recorded:
    function: papers.ngo.claims.recorded
    tables: [ngo/example_periodograms, ngo/example_tests]
    needs: example

figures:
  figure_1:
    function: papers.ngo.figures.recorded.channel_map
    tables: [ngo/example_places]
    needs: example
    caption: >-
      The electrodes, coloured by lobe. A region is one lobe on one side or on the midline. From the
      first three minutes of {shown_person} of the example recordings.
  figure_1_whole_head:
    function: papers.ngo.figures.recorded.channel_map
    tables: [ngo/physionet_places]
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
  figure_2:
    function: papers.ngo.figures.simulated.bands
    tables: [ngo/bands]
    caption: >-
      Simulated AR(2) processes that resonate in the middle of each band: the true spectrum, and two
      seconds of one realisation.
  figure_3:
    function: papers.ngo.figures.recorded.traces
    tables: [ngo/example_traces, ngo/example_periodograms]
    needs: example
    caption: >-
      The first ten epochs of one channel, and how rough their raw periodograms are. From the first
      three minutes of {shown_person} of the example recordings.
  figure_4:
    function: papers.ngo.figures.recorded.smoothing
    tables: [ngo/example_periodograms]
    options: {kinds: [raw, smoothed]}
    needs: example
    caption: >-
      Three raw periodograms at Oz (grey), smoothed over 2p + 1 bins with p chosen by gamma
      cross-validation. From the first three minutes of {shown_person} of the example recordings.
  figure_5:
    function: papers.ngo.figures.recorded.smoothing
    tables: [ngo/example_periodograms]
    options: {kinds: [corrected, smoothed_corrected]}
    needs: example
    caption: >-
      The same epochs on the log scale with Euler's constant added (2.5 dB), and then smoothed with
      the same p. From the first three minutes of {shown_person} of the example recordings.
  figure_6:
    function: papers.ngo.figures.simulated.series
    tables: [ngo/series]
    caption: >-
      Simulated epochs. Group 1 mixes a slow AR(1) with a fast one; group 2 has the slow one alone.
  figure_7:
    function: papers.ngo.figures.simulated.curves
    tables: [ngo/curves]
    caption: >-
      Smoothed, bias-corrected log periodograms of the 120 and 100 simulated epochs.
  figure_8:
    function: papers.ngo.figures.simulated.group_boxplots
    tables: [ngo/boxplots]
    caption: >-
      Functional boxplots of the curves in Figure 7.
  figure_9:
    function: papers.ngo.figures.simulated.against_pointwise
    tables: [ngo/planted, ngo/planted_curves]
    caption: >-
      Ten simulated curves, and one that follows their middle but for noise of 6 dB up to 100 Hz. The
      paper's functional boxplot flags such a curve. Modified band depth averages over frequency, so
      a curve that is central at four fifths of them can rank deepest and hide inside the box.
  figure_10:
    function: papers.ngo.figures.simulated.families
    tables: [ngo/families, ngo/table_1]
    caption: >-
      The two simulated families of 50 curves in each case of Table 1, raw and smoothed over 7
      points, with their means. The rejection rates are from {depth_test[replicates]} simulations.
  figure_11:
    function: papers.ngo.figures.simulated.against_pointwise
    tables: [ngo/example_boxplots]
    needs: example
    caption: >-
      Functional and pointwise boxplots of the epochs at Oz. Only the functional median is a real
      epoch. From the first three minutes of {shown_person} of the example recordings.
  figure_12:
    function: papers.ngo.figures.recorded.phases
    tables: [ngo/example_phases, ngo/example_tests]
    needs: example
    caption: >-
      The first third of the epochs against the last third at two channels, with the depth test's
      uncorrected p. From the first three minutes of {shown_person} of the example recordings.
  figure_12_whole_head:
    function: papers.ngo.figures.recorded.phases
    tables: [ngo/physionet_phases, ngo/physionet_tests]
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
  figure_13:
    function: papers.ngo.figures.recorded.verdicts
    tables: [ngo/example_places, ngo/example_tests]
    options: {kind: channel}
    needs: example
    caption: >-
      The depth test of early against late at each channel. From the first three minutes of
      {shown_person} of the example recordings.
  figure_13_whole_head:
    function: papers.ngo.figures.recorded.verdicts
    tables: [ngo/physionet_places, ngo/physionet_tests]
    options: {kind: channel}
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
  figure_14:
    function: papers.ngo.figures.recorded.region_medians
    tables: [ngo/example_phases, ngo/example_tests]
    needs: example
    caption: >-
      Early and late median curves of the regions' mean signals, for the six regions with the
      smallest p. From the first three minutes of {shown_person} of the example recordings.
  figure_14_whole_head:
    function: papers.ngo.figures.recorded.region_medians
    tables: [ngo/physionet_phases, ngo/physionet_tests]
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
  figure_15:
    function: papers.ngo.figures.recorded.verdicts
    tables: [ngo/example_places, ngo/example_tests]
    options: {kind: region}
    needs: example
    caption: >-
      The depth test of early against late for each region's mean signal. From the first three
      minutes of {shown_person} of the example recordings.
  figure_15_whole_head:
    function: papers.ngo.figures.recorded.verdicts
    tables: [ngo/physionet_places, ngo/physionet_tests]
    options: {kind: region}
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
  figure_16:
    function: papers.ngo.figures.recorded.surfaces
    tables: [ngo/example_surfaces, ngo/example_places, ngo/example_tests]
    needs: example
    caption: >-
      Surface boxplots of band power. The first five columns are the sheets of the early phase's
      boxplot, and the last is the late median. The p is the depth test's between the phases. Eight
      electrodes give only a rough map. From the first three minutes of {shown_person} of the
      example recordings.
  figure_16_whole_head:
    function: papers.ngo.figures.recorded.surfaces
    tables: [ngo/physionet_surfaces, ngo/physionet_places, ngo/physionet_tests]
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
  figure_17:
    function: papers.ngo.figures.recorded.verdicts
    tables: [ngo/example_places, ngo/example_region_bands]
    options: {kind: region}
    needs: example
    caption: >-
      The depth test of early against late on each region's part of each band's surface. From the
      first three minutes of {shown_person} of the example recordings.
  figure_17_whole_head:
    function: papers.ngo.figures.recorded.verdicts
    tables: [ngo/physionet_places, ngo/physionet_region_bands]
    options: {kind: region}
    needs: physionet
    caption: >-
      The same for the first PhysioNet person's eyes-closed minute, with phases of 20 s.
