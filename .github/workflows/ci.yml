name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # .ci/run installs Debian's packages: Ubuntu has its browsers only as snaps.
    container:
      image: node:20-bookworm
      # buildah mounts file systems while it builds and runs the image.
      options: --privileged
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      # The checkout belongs to another user than the container's, and a test installs from it with git.
      - run: git config --global --add safe.directory '*'
      # So does HOME, and Firefox refuses to start as root in another user's home.
      - run: chown root "$HOME"
      - run: .ci/run
