site_name: Mortalis
site_description: Life tables, aging rates and forecasts in one DuckDB file
strict: true
use_directory_urls: false

theme:
  name: material
  font: false  # the site asks nothing of another host
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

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
