# Runs a pull request's code, so it can only read. Its exit code is the verdict; gatewatch-comment.yml comments.
name: gatewatch gate

on:
  pull_request:
  # A merge queue waits for every required check.
  merge_group:

permissions:
  contents: read

concurrency:
  group: gatewatch-gate-${{ github.ref }}
  cancel-in-progress: true

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 22
          package-manager-cache: false
      # Install here what the engine needs.
      - uses: ./.github/actions/gatewatch
        with:
          command: gate
