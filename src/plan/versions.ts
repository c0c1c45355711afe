import parse from 'semver/functions/parse.js';
import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import type { Versions } from './plan.js';

/** In a file of its own, so that semver is loaded only where it is needed. */
export const versions: Versions = {
  satisfies: (version, range) => satisfies(version, range),
  isRange: (range) => validRange(range) !== null,
  compare: (a, b) => {
    const [first, second] = [a, b].map((each) => parse(each.replaceAll('_', '-'), { loose: true }));
    // A package.json may hold any text as its version. One that cannot be read loses to any that can.
    return first && second ? first.compare(second) : Number(first !== null) - Number(second !== null);
  },
};
