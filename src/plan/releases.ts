import type { Versions } from './plan.js';

const release = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(?:\+[\dA-Za-z.-]+)?$/;

export function isRelease(version: string): boolean {
  return release.test(version);
}

/**
 * Stands in for semver where the only ranges are `^` and a release. Nearly every host has contracts with
 * versions, and loading semver for this one question would be a large part of a lazy start.
 */
export const releasesOnly: Versions = {
  satisfies(version, range) {
    const [given, least] = [numbersOf(version), numbersOf(range.slice(1))];
    if (!given || !least) return false;
    const at = given.findIndex((number, place) => number !== least[place]);
    // `^` fixes the numbers up to the first that is not 0.
    return at < 0 || (given[at]! > least[at]! && least.slice(0, at).some((number) => number > 0));
  },
  isRange: (range) => range.startsWith('^') && isRelease(range.slice(1)),
  compare: () => 0,
};

function numbersOf(version: string): number[] | undefined {
  return release.exec(version)?.slice(1).map(Number);
}
