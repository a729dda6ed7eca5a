title: Signal quality
citation: >-
  The unimodal score of Nahmias' dissertation, chapter 5, on your recordings. The tables and the
  fitted scorer lie beside this page. This is a research tool, not a diagnostic one.

defaults: {selection: user, rule: quality_scores}

figures:
  recordings:
    function: figures.recordings
    tables: [scores]
    caption: >-
      The median and quartiles over epochs and channels, for up to 40 recordings, from the lowest
      score. Scores near 0.75 are like cleaned EEG, and those near 0.25 like the noise.
  errors:
    function: figures.errors
    tables: [errors]
    caption: >-
      How often each feature classifies a signal wrongly. Ideally it is never wrong for clean EEG or
      noise, and takes half of the recorded EEG for noise. Stars mark the features in the score.
  thresholds:
    function: figures.thresholds
    tables: [thresholds]
    caption: >-
      The mean scores of the training epochs as features with larger errors are added to the score.
  densities:
    function: figures.densities
    tables: [densities]
    caption: >-
      Kernel densities of the best features in the score, each with its total error.
  distributions:
    function: figures.distributions
    tables: [held_out, ranking]
    caption: >-
      Scores of held-out epochs, with their mean and standard deviation.
  cleaners:
    function: figures.ranking
    tables: [ranking]
    caption: >-
      Mean held-out scores with 95% intervals across folds. The score favours the cleaner that it
      was fitted on, and cannot tell whether brain activity was removed too.
