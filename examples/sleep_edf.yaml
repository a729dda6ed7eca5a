# The cassette nights of Sleep-EDF (Kemp et al., 2000; PhysioNet, ODC-By 1.0), each with its hypnogram.
# The checksums, ages and sexes are those that MNE carries. All 153 nights take several GB, so begin
# with a copy of the sheet's first rows.
#
#   ./run --configfile examples/sleep_edf.yaml
papers: []
bands: sleep

datasets:
  sleep_edf:
    paths: [examples/sleep_edf.tsv]
