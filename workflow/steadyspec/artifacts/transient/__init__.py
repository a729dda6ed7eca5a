"""The search for artifacts that come and go. docs/artifacts.md describes it for users.

`search.search` takes a few minutes at a time through these steps:

1. `block` reads them, and reduces each channel to a slow trace (`traces`) and to short spectra
   (`frames`).
2. `muscle` finds muscle and electrode pops in the short spectra. `flicker` keeps narrow rhythms
   out of that search.
3. `brain` finds spike-wave and burst suppression, which the later steps must leave alone.
4. `eyes` finds blinks and eye movements, by their field (`ocular`) and their shape (`pulses`).
5. `movement` judges the large slow swings that are left.

`evidence` holds what EOG, EMG and a hypnogram add, and `marks` the result. Each module has its
thresholds in one dataclass, and `./run benchmark thresholds` shows how much each of them matters.
"""
