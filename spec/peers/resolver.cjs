const { dirname, join } = require('node:path');

/** Takes each package that a run's package.json names from that run's folder, whoever asks for it. */
module.exports = (request, options) => {
  const folder = options.paths && dirname(options.paths[0]);
  const name = /^(@[^/]+\/)?[^/]+/.exec(request)?.[0];
  const isPinned = folder && Object.hasOwn(require(join(folder, 'package.json')).devDependencies, name);
  return options.defaultResolver(request, isPinned ? { ...options, basedir: folder } : options);
};
