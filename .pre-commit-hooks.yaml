- id: mdtest
  name: mdtest
  description: Runs the project's type tests.
  entry: mdtest
  language: python
  # A test depends on the code that it imports, so any change runs all suites, in one process.
  pass_filenames: false
  # pre-commit never matches a deleted file, and deleting a module or a snapshot can break a test.
  always_run: true
  # With `always_run` and no stages, the hook would also run for commit messages, checkouts and rebases.
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
