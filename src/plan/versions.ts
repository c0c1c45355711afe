import compare from 'semver/functions/compare.js';
import satisfies from 'semver/functions/satisfies.js';
import type { Versions } from './plan.js';

/** In a file of its own, so that semver is loaded only where versions differ. */
export const versions: Versions = {
  satisfies: (version, range) => satisfies(version, range),
  compare: (a, b) => compare(a, b, { loose: true }),
};
