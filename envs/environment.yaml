# For `--software-deployment-method conda`. Jobs find the core through Snakemake's own search path.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - edfio==0.4.18
      - h5py==3.16.0
      - Jinja2==3.1.6
      - jsonschema==4.26.0
      - matplotlib==3.11.2
      - mne==1.13.2
      - numpy==2.4.6
      - pandas==3.1.2
      - pillow==13.0.0
      - pooch==1.9.0
      - pymatreader==1.3.2
      - PyYAML==6.0.5
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - threadpoolctl==3.8.0
