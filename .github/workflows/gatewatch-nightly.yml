# The shards run the engine and can only read. One job, which runs no engine, writes the history.
name: gatewatch nightly

on:
  schedule:
    - cron: "23 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: gatewatch-nightly

env:
  # Empty means the suite of gatewatch.config.json.
  SUITE: mcnc

jobs:
  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 22
          package-manager-cache: false
      # Install here what the engine needs.
      - uses: ./.github/actions/gatewatch
        with:
          command: setup
      - name: Run
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
        run: gatewatch run ${SUITE:+--suite "$SUITE"} --shard "$SHARD" --store "$RUNNER_TEMP/shard"
      - name: Hand over the results, wrong and failed cases too
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: gatewatch-shard-${{ matrix.shard }}
          path: ${{ runner.temp }}/shard
          overwrite: true
          retention-days: 3

  record:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 22
          package-manager-cache: false
      - uses: ./.github/actions/gatewatch
        with:
          command: setup
      - uses: actions/download-artifact@v8
        with:
          pattern: gatewatch-shard-*
          path: ${{ runner.temp }}/shards
          merge-multiple: true
      - name: Join the shards
        # Exit 1 is a failed case, which its shard has reported and which belongs in the history.
        run: gatewatch merge "$RUNNER_TEMP/shards" || [ $? -eq 1 ]
      - name: Share the history
        run: gatewatch sync
      - name: Write the dashboard
        run: gatewatch report --out "$RUNNER_TEMP/site"
      - uses: actions/upload-artifact@v7
        with:
          name: gatewatch-dashboard
          path: ${{ runner.temp }}/site
          overwrite: true

  # The dashboard names your modules, registers and figures, and outside GitHub Enterprise anyone can read the Pages
  # of a private repository. So this runs only if the repository's variable GATEWATCH_PAGES is "true", and then still
  # refuses to make a private repository's site public; "public" allows that.
  publish:
    needs: record
    if: >-
      !cancelled() && needs.record.result == 'success' &&
      (vars.GATEWATCH_PAGES == 'true' || vars.GATEWATCH_PAGES == 'public')
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 22
          package-manager-cache: false
      - uses: ./.github/actions/gatewatch
        with:
          command: setup
      - uses: actions/download-artifact@v8
        with:
          name: gatewatch-dashboard
          path: ${{ runner.temp }}/site
      - id: upload
        uses: actions/upload-pages-artifact@v5
        with:
          name: github-pages-${{ github.run_attempt }}
          path: ${{ runner.temp }}/site
      - name: Deploy, also on a commit that was deployed before
        id: deploy
        env:
          ARTIFACT_ID: ${{ steps.upload.outputs.artifact_id }}
          DATA_BRANCH: gatewatch-data
          GATEWATCH_PAGES: ${{ vars.GATEWATCH_PAGES }}
          GITHUB_TOKEN: ${{ github.token }}
        run: node "$GATEWATCH_ROOT/dist/harness/ci/publish-site.js"

  drift:
    needs: record
    if: ${{ !cancelled() && needs.record.result == 'success' }}
    runs-on: ubuntu-latest
    timeout-minutes: 180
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
          command: setup
      - name: Look for slow drift
        run: |
          gatewatch sync --pull
          gatewatch drift ${SUITE:+--suite "$SUITE"} --markdown "$GITHUB_STEP_SUMMARY"
