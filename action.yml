name: pulumi-hostkit preview
description: Previews a Pulumi stack and keeps the plan as a comment on the pull request.
branding:
  icon: git-pull-request
  color: purple

inputs:
  stack:
    description: The stack to preview.
    required: true
  cwd:
    description: The folder of the Pulumi project. Its dependencies must be installed.
    default: .
  refresh:
    description: "`true` to refresh first, and show what was changed outside Pulumi."
    default: "false"
  offline:
    description: "`true` to ask no vendor: no rehearsal of the changes, and no cost."
    default: "false"
  fail-on:
    description: "`destructive` or `changes`, to fail the step on such a plan."
    default: ""
  github-token:
    description: "The token that writes the comment. It needs `pull-requests: write`."
    default: ${{ github.token }}

outputs:
  result:
    description: "`unchanged`, `changes`, `destructive` or `failed`."
    value: ${{ steps.preview.outputs.result }}
  markdown-file:
    description: The path of a file that holds the comment's text.
    value: ${{ steps.preview.outputs.markdown-file }}

runs:
  using: composite
  steps:
    - id: preview
      shell: bash
      # Inputs arrive as variables, so that none is read as shell code.
      env:
        HOSTKIT_STACK: ${{ inputs.stack }}
        HOSTKIT_CWD: ${{ inputs.cwd }}
        HOSTKIT_REFRESH: ${{ inputs.refresh }}
        HOSTKIT_OFFLINE: ${{ inputs.offline }}
        HOSTKIT_FAIL_ON: ${{ inputs.fail-on }}
        HOSTKIT_GITHUB_TOKEN: ${{ inputs.github-token }}
      run: |
        flags=(--comment "--stack=$HOSTKIT_STACK" "--cwd=$HOSTKIT_CWD")
        switch() {
          case "$2" in
            true | True | TRUE) flags+=("--$1") ;;
            false | False | FALSE | "") ;;
            *) echo "::error::The input $1 must be true or false."; exit 2 ;;
          esac
        }
        switch refresh "$HOSTKIT_REFRESH"
        switch offline "$HOSTKIT_OFFLINE"
        if [ -n "$HOSTKIT_FAIL_ON" ]; then flags+=("--fail-on=$HOSTKIT_FAIL_ON"); fi

        # The project's own copy knows the project's resources. npx could fetch another package of this name.
        locate='path.dirname(require.resolve("pulumi-hostkit/package.json", { paths: [path.resolve(process.env.HOSTKIT_CWD)] }))'
        if ! package=$(node -p "$locate" 2>/dev/null); then
          echo "::error::pulumi-hostkit is not installed in the folder that the input cwd names. Run npm ci there first."
          exit 2
        fi

        # Into a file, because the runner would obey a workflow command in a value or an error that reached the log.
        markdown=$(mktemp "$RUNNER_TEMP/pulumi-hostkit-XXXXXX")
        echo "markdown-file=$markdown" >> "$GITHUB_OUTPUT"
        node "$package/bin/pulumi-hostkit.js" preview "${flags[@]}" > "$markdown"
