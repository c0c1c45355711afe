import semver from 'semver';
import { expect, test } from 'vitest';
import { isRelease, releasesOnly } from '../../src/plan/releases.js';

const numbers = [0, 1, 10];
const releases = numbers.flatMap((a) => numbers.flatMap((b) => numbers.map((c) => `${a}.${b}.${c}`)));

test('answers for releases as semver does', () => {
  const pairs = [...releases, '1.1.1+build.5'].flatMap((given) =>
    releases.map((least) => [given, `^${least}`]),
  );
  expect(pairs.filter((pair) => releasesOnly.satisfies(...pair) !== semver.satisfies(...pair))).toEqual([]);
});

test('takes nothing else for a release or for its range', () => {
  expect(['123.123.123', '1.0.0+a-b.1'].map(isRelease)).toEqual([true, true]);
  expect(['1.0.0-rc.1', '01.0.0', '1.0', 'v1.0.0', '1.0.0+'].filter(isRelease)).toEqual([]);
  expect(['^1.0.0', '~1.0.0', '^1'].map(releasesOnly.isRange)).toEqual([true, false, false]);
  expect([releasesOnly.satisfies('x', '^1.0.0'), releasesOnly.satisfies('1.0.0', '^x')]).toEqual([
    false,
    false,
  ]);
});
