# gatewatch on GitLab: a gate for merge requests, and a nightly run for the schedules of the default branch.

.gatewatch:
  image: node:22-bookworm
  variables:
    GIT_DEPTH: "0"
    # Empty means the suite of gatewatch.config.json.
    SUITE: ""
  before_script:
    - tools=$(mktemp -d)
    - bash .gitlab/gatewatch/install.sh "$tools"
    - export PATH="$tools/bin:$PATH"

.gatewatch-engine:
  extends: .gatewatch
  before_script:
    - !reference [.gatewatch, before_script]
    # Install here what the engine needs.

gatewatch-gate:
  extends: .gatewatch-engine
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  interruptible: true
  script:
    - mkdir -p gatewatch-gate
    - gatewatch sync --pull || echo 'The stored history could not be fetched, so the base is measured anew.'
    # Only a pipeline for merged results has the first.
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
    - >-
      gatewatch gate --base "$base" ${SUITE:+--suite "$SUITE"} --markdown gatewatch-gate/summary.md
      --junit gatewatch-gate/junit.xml --json-file gatewatch-gate/comparison.json --html gatewatch-gate/index.html
  artifacts:
    when: always
    expose_as: gatewatch
    paths: [gatewatch-gate/]
    reports:
      junit: gatewatch-gate/junit.xml

gatewatch-shard:
  extends: .gatewatch-engine
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  parallel: 4
  script:
    - gatewatch run ${SUITE:+--suite "$SUITE"} --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --store gatewatch-shards
  artifacts:
    when: always
    expire_in: 3 days
    paths: [gatewatch-shards/]

# It runs no engine. Give GATEWATCH_PUSH_TOKEN this environment as its scope, and no other job can write.
gatewatch-record:
  extends: .gatewatch
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
      when: always
  needs: [gatewatch-shard]
  resource_group: gatewatch-history
  environment:
    name: gatewatch-history
    action: access
  script:
    # Exit 1 is a failed case, which its shard has reported and which belongs in the history.
    - gatewatch merge gatewatch-shards || [ $? -eq 1 ]
    - token=${GATEWATCH_PUSH_TOKEN:?must hold an access token with the scope write_repository}
    - gatewatch sync --remote "${CI_PROJECT_URL%%://*}://gatewatch:$token@${CI_PROJECT_URL#*://}.git"
    - gatewatch report --out gatewatch-site
  artifacts:
    paths: [gatewatch-site/]

gatewatch-drift:
  extends: .gatewatch-engine
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  needs:
    - job: gatewatch-record
      artifacts: false
  script:
    - gatewatch sync --pull
    - gatewatch drift ${SUITE:+--suite "$SUITE"}

# The dashboard names your modules, registers and figures. Without access control for Pages anyone can read it.
gatewatch-pages:
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $GATEWATCH_PAGES == "true"
  needs: [gatewatch-record]
  pages: true
  script:
    - rm -rf public
    - mv gatewatch-site public
  artifacts:
    paths: [public/]
