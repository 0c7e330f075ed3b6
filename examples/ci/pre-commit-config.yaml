repos:
  - repo: LEADLINE_REPOSITORY
    rev: main
    hooks:
      - id: leadline
        args: [--fail-on, error]
