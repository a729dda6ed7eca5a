# Settings for this folder. Whatever is left out takes its default; config/README.md lists them all.

seed: 2016

studies:
  coverage:
    replicates: 200
