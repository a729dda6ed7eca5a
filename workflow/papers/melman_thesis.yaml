title: Melman's thesis
citation: >-
  Melman T. Doctoral thesis on robust spectral estimation and comparison for EEG. Its Figures 2.1
  to 2.4 and 2.8 are those of Melman and Victor (2016).

claims:
  claims_simulated:
    function: studies.melman_victor.claims.thesis_simulated
    tables: [melman_victor/coverage]
  claims_recorded:
    function: studies.melman_victor.claims.thesis_recorded
    tables: [melman_victor/recorded_shifts]
    needs: example

figures:
  figure_2.5:
    function: figures.melman_victor.simulated.spectra
    tables: [melman_victor/simulated_mean, melman_victor/simulated_median]
    options: {rates: [0, 0.25, 0.5]}
    caption: >-
      Spectra of 20 simulated segments with 95% intervals, at the thesis's 0%, 25% and 50%
      contamination. We read these as bursts a segment, which hit 0%, 22% and 39% of segments on
      average. The legend gives this draw's shares: past one half, the median breaks down too.
  figure_2.6:
    function: figures.melman_victor.coverage.by_frequency
    tables: [melman_victor/coverage_by_frequency, melman_victor/coverage]
    options:
      rates: [0, 0.25, 0.5]
      methods:
        - [mean, jackknife]
        - [median, jackknife]
        - [mean, bootstrap]
        - [median, bootstrap]
        - [median, order_statistic]
    caption: >-
      Coverage of five kinds of 95% interval in {coverage[replicates]} simulations of 20 segments.
      Upper rows show the first simulation and the truth (black). Lower rows show coverage at each
      frequency (thin), its mean (thick) and 0.95 (black). Part C is not in the thesis.
  figure_2.7:
    function: figures.melman_victor.recorded.spectra
    tables: [melman_victor/recorded_spectra]
    options: {shares: [0, 0.25, 0.5], lengths: [3], detail: [Fpz, T8, Oz]}
    needs: example
    caption: >-
      Spectra of 20 real segments with 95% intervals, from {shown_person} of the example recordings
      (Thielen et al., 2021). From light to dark, none, five and ten are contaminated by the
      amplitude rule. Half is the most that a median can bear.
