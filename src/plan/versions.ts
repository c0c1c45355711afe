import compare from 'semver/functions/compare.js';
import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import type { Versions } from './plan.js';

/** In a file of its own, so that semver is loaded only where it is needed. */
export const versions: Versions = {
  satisfies: (version, range) => satisfies(version, range),
  isRange: (range) => validRange(range) !== null,
  compare: (a, b) => compare(a, b, { loose: true }),
};
