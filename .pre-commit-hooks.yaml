- id: flat-check
  name: flat check
  description: Fails when the staged data does not fit the staged contracts.
  # With "language: node", pre-commit chooses the npm commands, and not every release of npm accepts them.
  language: script
  entry: scripts/pre-commit.js
  pass_filenames: false
  # pre-commit counts no deleted file as changed, and a deletion can break a dataset.
  always_run: true
