- id: dap-asp-lint
  name: dap-asp lint
  description: Finds mistakes in answer-set programs. Each file is linted by itself, with what it includes.
  entry: python -I -m dap_asp.cli.lint
  language: python
  files: \.(lp|asp|dl|dlv|hex)$
