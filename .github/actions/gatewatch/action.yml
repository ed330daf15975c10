name: gatewatch
description: Installs gatewatch, and gates a pull request on power, delay and area or comments on it

inputs:
  command:
    description: >-
      "gate" compares the checkout with its base and fails on a regression; "comment" posts a finished gate's summary
      from a workflow_run workflow; "setup" only puts gatewatch on the PATH
    default: gate
  base:
    description: What the gate compares with (by default, the pull request's base branch, or the merge group's parent)
    default: ""
  suite:
    description: A built-in suite or a suite file (by default, the configured one)
    default: ""
  artifact:
    description: The name of the artifact that carries the gate's reports
    default: gatewatch-gate
  token:
    description: For "comment" only. It may also be an App's or a personal token
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - name: Install gatewatch
      shell: bash
      env:
        COMMAND: ${{ inputs.command }}
      run: |
        case "$COMMAND" in
          gate | comment | setup) ;;
          *) echo 'The input "command" must be gate, comment or setup.' >&2; exit 2 ;;
        esac
        bash "$GITHUB_ACTION_PATH/install.sh" "$RUNNER_TEMP/gatewatch"
        echo "$RUNNER_TEMP/gatewatch/bin" >> "$GITHUB_PATH"
        echo "GATEWATCH_ROOT=$(cat "$RUNNER_TEMP/gatewatch/root")" >> "$GITHUB_ENV"

    - name: Gate
      if: inputs.command == 'gate'
      shell: bash
      env:
        BASE: ${{ inputs.base }}
        QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
        SUITE: ${{ inputs.suite }}
      run: |
        base=${BASE:-${QUEUE_BASE:-${GITHUB_BASE_REF:+origin/$GITHUB_BASE_REF}}}
        if [ -z "$base" ]; then
          echo '::error::Outside a pull request and a merge queue, the gate needs the input "base".'
          exit 2
        fi
        out="$RUNNER_TEMP/gatewatch-gate"
        mkdir -p "$out"
        gatewatch sync --pull || echo '::warning::The stored history could not be fetched, so the base is measured anew.'
        status=0
        gatewatch gate --base "$base" ${SUITE:+--suite "$SUITE"} \
          --markdown "$out/summary.md" --junit "$out/junit.xml" --json-file "$out/comparison.json" || status=$?
        [ -s "$out/summary.md" ] || echo 'The gate could not be run. Its log says why.' > "$out/summary.md"
        cat "$out/summary.md" >> "$GITHUB_STEP_SUMMARY"
        exit "$status"

    - name: Keep the reports
      if: ${{ !cancelled() && inputs.command == 'gate' }}
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.artifact }}
        path: ${{ runner.temp }}/gatewatch-gate
        overwrite: true

    # Outside the workspace, where what a fork wrote cannot replace any code.
    - name: Fetch the reports
      if: inputs.command == 'comment'
      continue-on-error: true
      uses: actions/download-artifact@v8
      with:
        name: ${{ inputs.artifact }}
        path: ${{ runner.temp }}/gatewatch-gate
        run-id: ${{ github.event.workflow_run.id }}
        github-token: ${{ inputs.token }}

    - name: Comment
      if: inputs.command == 'comment'
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
      run: node "$GATEWATCH_ROOT/dist/harness/ci/post-comment.js" "$RUNNER_TEMP/gatewatch-gate/summary.md"
