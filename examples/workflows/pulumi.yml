# Previews each pull request, and applies what is merged. Copy it to .github/workflows/.
name: Pulumi

on:
  pull_request:
  push:
    branches: [main]

permissions: {}

jobs:
  preview:
    # Runs for forks and for Dependabot get no secrets, so they cannot read the stack.
    if: >-
      github.event_name == 'pull_request' &&
      github.event.pull_request.head.repo.full_name == github.repository &&
      github.actor != 'dependabot[bot]'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read
      pull-requests: write
    # An older run must not finish last and overwrite a newer comment.
    concurrency:
      group: pulumi-preview-prod-${{ github.event.pull_request.number }}
      cancel-in-progress: true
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
          # fail-on: destructive
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}

  up:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: production
    permissions:
      contents: read
    # One at a time, and never cancelled half way.
    concurrency:
      group: pulumi-prod
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: npm ci
      - uses: pulumi/actions@v7
      - run: pulumi up --stack prod --yes --non-interactive
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
