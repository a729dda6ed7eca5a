title: Melman's thesis
citation: >-
  Melman T. Doctoral thesis on robust spectral estimation and comparison for EEG. Its Figures 2.1
  to 2.4 and 2.8 are those of Melman and Victor (2016).
about: Tests on ranks and medians find a difference between two spectra where artifacts hide it from the usual tests.
finding:
  text: >-
    With equal bursts on both sides, the area under the ROC curve is {0:.2f} for the t-test and {1:.2f}
    for the permutation test of medians.
  claims: ["Equal bursts: AUC of t ", "Equal bursts: AUC of median_permutation"]
key_figure: figure_3.7

claims:
  claims_simulated:
    function: spectrum_claims.simulated
    tables: [melman_victor/coverage]
  claims_recorded:
    function: spectrum_claims.recorded
    tables: [melman_victor/recorded_shifts]
    selection: studied
    words: [data]
  claims_tests:
    function: claims.simulated
    tables: [auc, sizes, dose_changes]
  claims_false_positives:
    function: claims.recorded
    tables: [false_positives]
    selection: studied
    words: [data]
  claims_eyes:
    function: claims.eyes
    tables: [alpha_rise]
    selection: whole_head
    words: [data]

figures:
  figure_2.5:
    function: steadyspec.papers.melman_victor.figures.simulated.spectra
    tables: [melman_victor/simulated_mean, melman_victor/simulated_median]
    options: {rates: [0, 0.25, 0.5]}
    caption: >-
      Spectra of 20 simulated segments with 95% intervals, at the thesis's 0%, 25% and 50%
      contamination. We read these as bursts per segment, which hit 0%, 22% and 39% of segments on
      average. Of 50 draws, this is the one that comes closest to those shares.
  figure_2.6:
    function: steadyspec.papers.melman_victor.figures.coverage.by_frequency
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
      Upper rows show the truth (black), and a simulation that bursts hit as often as is usual. Lower rows show coverage at each
      frequency (thin), its mean (thick) and 0.95 (black). Part C is not in the thesis.
  figure_2.7:
    function: steadyspec.papers.melman_victor.figures.recorded.spectra
    tables: [melman_victor/recorded_spectra]
    selection: studied
    options: {shares: [0, 0.25, 0.5], lengths: [3], detail: [Fpz, T8, Oz]}
    caption: >-
      Spectra of 20 real segments with 95% intervals, from {shown}. From light to dark, none, five
      and, if it has as many, ten are contaminated by the amplitude rule. A median breaks down at half.
  figure_3.1:
    function: figures.posterior.boxes
    tables: [boxes]
    caption: >-
      The Bayes box for two made-up samples of six, whose values are the ticks. Each median lies in
      a gap of its sample with a binomial chance, and a box's probability is the product of two. The
      open boxes around the edge are not drawn.
  figure_3.2:
    function: figures.posterior.posterior
    tables: [posterior, posterior_intervals]
    caption: >-
      The boxes of Figure 3.1, each spread evenly over the differences that it allows, and summed.
  figure_3.3:
    function: figures.posterior.forms
    tables: [posterior, posterior_intervals]
    caption: >-
      Four ways to take the largest interval that leaves out zero, for the same samples. The p-value
      is what lies outside it, with any open box that reaches there.
  figure_3.4:
    function: figures.simulated.scenarios
    tables: [scenarios]
    caption: >-
      The six simulated scenarios. Each side has 30 segments of 0.2 s, with 0.2 bursts of 0.1 s per
      segment. A true difference is a factor of 1.58. The thesis does not give the level of the
      unequal bursts; here it is ten times.
  figure_3.5:
    function: figures.simulated.histograms
    tables: [p_values]
    caption: >-
      P-values at 80 Hz where side a truly has more power than side b, in {tests[roc_replicates]} simulations. Values
      near 0 find the difference, and values near 1 point the wrong way.
  figure_3.6:
    function: figures.simulated.correlations
    tables: [p_correlations]
    caption: >-
      Correlations between the tests over the simulations of Figure 3.5.
  figure_3.7:
    function: figures.simulated.roc
    tables: [roc, auc]
    caption: >-
      ROC curves from {tests[roc_replicates]} simulations with a true difference and as many
      without. The legends give each area under the curve with DeLong's 95% interval; auc.tsv has
      them as a table.
  figure_3.7_sizes:
    function: figures.simulated.sizes
    tables: [sizes]
    caption: >-
      Not in the thesis: how often each test rejects a true null at the 5% level, in
      {tests[size_replicates]} draws of Gaussian data with five tapers, and five times as many where
      those leave it open whether the rate exceeds 5.5%. Red cells reject too often.
      The last two rows are the Bayes box's other two-tailed forms.
  figure_3.8:
    function: figures.recorded.comparisons
    tables: [false_positives]
    selection: studied
    options: {channels: [Fpz, T8], sides: [contaminated, clean]}
    caption: >-
      Two sets of 30 segments from one recording ({shown}), of
      which one has nine that the amplitude rule calls contaminated. The brain is the same, so the
      marks are false alarms. The correction is over all channels.
  figure_3.9:
    function: figures.recorded.comparisons
    tables: [eyes]
    selection: whole_head
    needs: {banana_pairs: 12}
    options: {channels: [C4-P4, P4-O2], sides: [closed, open]}
    caption: >-
      Eyes closed against eyes open in {shown}, the first person with enough segments of
      each kind. Each side has 20 segments of 1 s; where it says so, six of the
      eyes-open ones are contaminated. The correction is over the double banana.
  figure_4.1:
    function: figures.dose.spectra
    tables: [dose_spectra]
    options: {patient: Simulated A}
    caption: >-
      Simulated, since the patients' recordings are private. The hour before a dose and the hour
      after it, with 95% intervals. A 7.5 Hz peak fades and 25 Hz beta rises. A 10 Hz rhythm in a
      fifth of the segments shows in the mean and hardly in the median.
    preferred:
      tables: [first_spectra]
      selection: studied
      caption: &around >-
        Up to an hour before the sheet's event and an hour after it, with 95% intervals, from {shown}.
        Without an event, the middle of the recording is used.
  figure_4.2:
    function: figures.dose.spectra
    tables: [dose_spectra]
    options: {patient: Simulated B}
    caption: >-
      Simulated. The same for a patient whose 10 Hz rhythm is always there, so that both estimators
      keep it.
    preferred: {tables: [second_spectra], selection: studied, caption: *around}
  figure_4.3:
    function: figures.dose.spectrograms
    tables: [dose_spectrograms]
    options: {patient: Simulated A}
    caption: >-
      Simulated. A spectrum for each minute of the patient in Figure 4.1, dosed at the dashed line.
      The top and bottom 5% of values are flattened. The difference shows the intermittent rhythm
      and the bursts, which are most frequent from hour 4 to 4.5.
    preferred:
      tables: [first_spectrograms]
      selection: studied
      caption: &in_time >-
        Spectrograms of {shown}. The dashed line is the sheet's event or, without one, the middle. The
        top and bottom 5% of values are flattened. The difference shows artifacts, and rhythms that
        come and go.
  figure_4.4:
    function: figures.dose.spectrograms
    tables: [dose_spectrograms]
    options: {patient: Simulated B}
    caption: >-
      Simulated. The same for the patient in Figure 4.2. A steady rhythm leaves no band in the
      difference.
    preferred: {tables: [second_spectrograms], selection: studied, caption: *in_time}
  figure_4.5:
    function: figures.dose.traces
    tables: [dose_traces]
    options: {patient: Simulated A}
    caption: >-
      Simulated. Two segments of the patient in Figure 4.1, without the intermittent rhythm and with
      it.
    preferred:
      tables: [first_traces]
      selection: studied
      caption: >-
        Two segments of {shown}: an ordinary one, and one that is rich in the rhythm which the median
        hides the most.
