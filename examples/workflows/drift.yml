# Fails when what the vendors hold differs from the program. It changes nothing. Copy it to .github/workflows/.
name: Drift

on:
  schedule:
    - cron: "23 4 * * *"
  workflow_dispatch:

permissions: {}

jobs:
  drift:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    # The report goes to the job summary, which needs no permission.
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
      - uses: ./node_modules/pulumi-hostkit
        with:
          stack: prod
          refresh: true
          fail-on: changes
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
