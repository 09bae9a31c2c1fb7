#!/bin/sh
# Installs the sets of peers and runs their tests.
set -e
cd "$(dirname "$0")/../.."

printf 'spec/peers/%s\n' newest oldest nest-11 first-releases |
  xargs -n 1 -P 2 npm ci --ignore-scripts --no-audit --no-fund --loglevel error --prefix
# This one script fetches Node itself.
npm rebuild node24 --ignore-scripts=false --prefix spec/peers/newest

jest="node_modules/jest/bin/jest.js --config spec/peers/jest.config.ts"
node24=spec/peers/newest/node_modules/node24/bin/node
node $jest --ignoreProjects newest newest-alone newest-jobs
$node24 $jest --selectProjects newest
$node24 $jest --selectProjects newest-alone --runInBand
$node24 $jest --selectProjects newest-jobs --testNamePattern 'PgBossJobs|effects in Nest'
