# `mkdocs build` writes the manual to site/. docs/hooks.py adds the home page, the navigation and the API reference.
site_name: fiberbeam
strict: true
use_directory_urls: false  # So that the pages also open from the disk.
hooks: [docs/hooks.py]
watch: [README.md, fiberbeam]
exclude_docs: |
  hooks.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # Its fonts would come from the network.
  features: [content.code.copy, navigation.footer, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 2
            show_root_heading: true
            show_root_full_path: false
            separate_signature: true
            show_signature_annotations: true
            extensions: ["docs/hooks.py:DefaultsOnly"]
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            members_order: source
            inherited_members: true
            filters: ["!^_", "!^model_"]
