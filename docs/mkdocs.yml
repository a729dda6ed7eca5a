# build_site.py gathers the pages, and reads this.
site_name: steadyspec
site_dir: ../site
strict: true
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false, navigation_depth: 2}
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions: [pymdownx.superfences, {toc: {permalink: "#"}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../workflow]
          options:
            docstring_style: numpy
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            docstring_section_style: list
            filters: ["!^_"]
nav:
  - README.md
  - Begin: [docs/tutorial.md, docs/coming-from.md, docs/upgrading.md]
  - Recordings: [docs/your-data.md, docs/formats.md, docs/channels.md, docs/states.md, docs/correcting.md]
  - Estimates: [docs/spectra.md, docs/measures.md, docs/interference.md, docs/artifacts.md, docs/screened.md, docs/events.md, docs/classical.md]
  - Comparisons: [docs/people.md, docs/findings.md, docs/comparing.md, docs/boxplots.md]
  - Cohorts: [docs/cohorts.md, docs/learning.md, docs/quality.md]
  - Evidence: [docs/papers.md, docs/figures.md, docs/benchmarks.md]
  - Reference: [docs/python.md, config/README.md, docs/cluster.md]
  - Development: [CONTRIBUTING.md, docs/architecture.md]
