# .github/workflows/build.yml
on: [push, pull_request]
jobs:
  build:
    runs-on: ubuntu-latest
    env:
      TSPKG_TARGET: armv7l-linux-musleabi
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/cache@v4
        with:
          path: ~/.cache/tspkg
          key: tspkg-${{ runner.os }}-${{ env.TSPKG_TARGET }}-${{ hashFiles('tspkg.lock') }}
          restore-keys: tspkg-${{ runner.os }}-${{ env.TSPKG_TARGET }}-
      - run: npm install --global tspkg
      - run: tspkg install --frozen
      - run: tspkg env --format github
      - run: make
      - run: tspkg exec ./pixel
