- id: mdtest
  name: mdtest
  description: Runs the project's type tests.
  entry: mdtest
  language: python
  # A test depends on the code that it imports, so any change runs all suites, in one process.
  pass_filenames: false
  types_or: [python, pyi, markdown, rst, toml, ini, json]
