name: flat-contracts
description: Check CSV data against its contracts, and the contracts against the base of the pull request.

inputs:
  working-directory:
    description: The project's folder, from the root of the workspace.
    default: .
  config:
    description: The config file, from that folder. The default is the nearest flat.config.*.
    default: ""
  args:
    description: More arguments for `flat check`, split at white space. Quotes have no meaning.
    default: ""
  comment:
    description: Whether to keep a comment on the pull request. It needs the permission to write to pull requests.
    default: "false"
  token:
    description: The token for the comment.
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v7
      with:
        node-version: 24
        package-manager-cache: false
    - name: Build flat-contracts
      shell: bash
      run: node "$GITHUB_ACTION_PATH/../../../scripts/build.js"
    - name: Check the contracts
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Inputs come through the environment, so that no value is ever read as script.
      env:
        FLAT_CONFIG: ${{ inputs.config }}
        FLAT_ARGS: ${{ inputs.args }}
        FLAT_COMMENT: ${{ inputs.comment }}
        GITHUB_TOKEN: ${{ inputs.comment == 'true' && inputs.token || '' }}
      run: |
        set -f
        args=(check $FLAT_ARGS)
        if [ -n "$FLAT_CONFIG" ]; then args+=(--config "$FLAT_CONFIG"); fi
        if [ "$FLAT_COMMENT" = true ]; then args+=(--comment); fi
        node "$GITHUB_ACTION_PATH/../../../dist/cli/bin.js" "${args[@]}"
