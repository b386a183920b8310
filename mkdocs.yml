site_name: Mortalis
site_description: Life tables, aging rates and forecasts in one DuckDB file
strict: true
use_directory_urls: false

theme:
  name: material
  font: false  # the site asks nothing of another host
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

plugins:
  - search:
      separator: '[\s,.:;()]+'  # keeps jump-off and Lee-Carter whole

hooks:
  - scripts/formulas.py

markdown_extensions:
  - tables
  - toc:
      permalink: true
  - pymdownx.superfences
  - pymdownx.highlight
  - pymdownx.arithmatex:
      generic: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: index.md
  - Guide:
      - guide/tutorial.md
      - guide/inputs.md
      - guide/registers.md
      - guide/privacy.md
      - guide/building.md
      - guide/querying.md
      - guide/cookbook.md
      - guide/small-areas.md
      - guide/scenarios.md
      - guide/sharing.md
      - guide/upgrading.md
  - Methods:
      - From files to facts:
          - methods/reading.md
          - methods/formats.md
          - methods/persons.md
          - methods/facts.md
          - methods/causes.md
          - methods/disclosure.md
          - methods/differences.md
          - methods/builds.md
      - Life tables:
          - methods/screening.md
          - methods/life-tables.md
          - methods/longevity.md
          - methods/decomposition.md
          - methods/inequality.md
          - methods/trends.md
      - Aging and smoothing:
          - methods/aging.md
          - methods/smoothing.md
          - methods/borrowing.md
      - Forecasts:
          - methods/forecasts.md
          - methods/models.md
          - methods/ensemble.md
          - methods/multinomial.md
          - methods/forecast-data.md
          - methods/annuities.md
          - methods/backtests.md
  - Reference:
      - reference/glossary.md
      - reference/settings.md
      - reference/tables.md
      - reference/functions.md
      - reference/statuses.md
      - reference/bibliography.md
      - architecture.md
  - Validation:
      - validation/formats.md
      - validation/facts.md
      - validation/registers.md
      - validation/life-tables.md
      - validation/aging.md
      - validation/forecasts.md
      - validation/ensemble.md
      - validation/multinomial.md
      - validation/published.md
      - validation/performance.md
