# Settings for this project. Whatever is left out takes its default; README.md lists them all.

# No paper is reproduced unless it is named here or as a target: steadyspec run melman_victor
papers: []

datasets:
  mine:
    # Sheets, folders, BIDS roots or single files.
    paths: [config/recordings.tsv]
    # For files that do not say:
    # sfreq: 250
    # unit: uV
    preprocessing:
      # highpass: 0.5
      # notch: 50
      # reference: average

# The conventional bands, in Hz. A band includes its lower edge and not its upper one.
# You can also name a set, as in "bands: ifcn" or "bands: sleep".
bands:
  delta: [1, 4]
  theta: [4, 8]
  alpha: [8, 13]
  beta: [13, 30]
  gamma: [30, 45]

spectra:
  segment_seconds: 3
