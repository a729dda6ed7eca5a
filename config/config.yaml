# Settings for this folder. Whatever is left out takes its default; README.md lists them all.

seed: 2016

# The example recordings that get a report of their own.
example:
  people: [sub-02]

datasets:
  mine:
    # Add a row to this sheet for each of your recordings, or name a folder or a BIDS root here.
    paths: [config/recordings.tsv]
