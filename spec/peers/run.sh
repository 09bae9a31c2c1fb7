#!/bin/sh
# Installs the sets of peers and runs their tests.
set -e
cd "$(dirname "$0")/../.."

printf 'spec/peers/%s\n' newest oldest nest-11 first-releases |
  xargs -n 1 -P 2 npm ci --ignore-scripts --no-audit --no-fund --loglevel error --prefix
# This one script fetches Node itself.
npm rebuild node24 --ignore-scripts=false --prefix spec/peers/newest

jest="node_modules/jest/bin/jest.js --config spec/peers/jest.config.ts"
node $jest --ignoreProjects newest
spec/peers/newest/node_modules/node24/bin/node $jest --selectProjects newest
