# Adds PhysioNet's eyes-open and eyes-closed runs: 64 channels, a minute each, 2.6 MB a person.
# Schalk et al. (2004), doi:10.13026/C28G6P, ODC-By 1.0.
#
#   ./run --configfile config/physionet.yaml

physionet:
  # A count from the first person, up to 109, or a list such as [1, 2, 26].
  people: 10
  # A URL or a folder that holds S001/S001R01.edf and so on.
  # mirror: /data/eegmmidb

contrasts:
  eyes_closed_against_open:
    a: {dataset: physionet, condition: eyes_closed}
    b: {dataset: physionet, condition: eyes_open}
    fmin: 1
    fmax: 40
