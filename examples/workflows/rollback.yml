# Rolls a site back from the Actions tab, and holds it there until new content is deployed. Copy it to .github/workflows/.
name: Roll back

on:
  workflow_dispatch:
    inputs:
      deployment:
        description: The deployment's name in the program
        required: true
      release:
        description: A kept release. Leave it empty for the one before
        required: false

permissions: {}

jobs:
  rollback:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: npm ci
      - uses: pulumi/actions@v7 # Without a command, it only installs the CLI.
      # The inputs go through the environment, so that they stay text.
      - run: |
          npx pulumi-hostkit rollback --stack prod --yes -- "$DEPLOYMENT" ${RELEASE:+"$RELEASE"}
          npx pulumi-hostkit status --stack prod -- "$DEPLOYMENT"
        env:
          DEPLOYMENT: ${{ inputs.deployment }}
          RELEASE: ${{ inputs.release }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
