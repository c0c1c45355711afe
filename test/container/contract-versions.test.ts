import { contract } from 'plugwell';
import { satisfies } from 'semver';
import { expect, it } from 'vitest';
import { plug, start } from '../support/plugs.js';

const releases = [0, 1, 2].flatMap((major) =>
  [0, 2, 10].flatMap((minor) => [0, 3].map((patch) => `${major}.${minor}.${patch}`)),
);
const unusual = ['1.2.3-beta.2', '1.2.3-beta.10', '1.2.3+7', '01.2.3'];

it.each([
  ['releases', [...releases, '1.2.3+8']],
  ['pre-releases too', [...releases, ...unusual]],
])('accepts the plugs that semver would, when they are built against %s', async (_, built) => {
  const container = await start({
    modules: built.map((version) => plug(version, contract('Tool', { version }), class {})),
  });
  for (const version of [...releases, ...unusual]) {
    const accepted = container.plugs(contract('Tool', { version })).map((each) => each.id);
    expect(accepted).toEqual(
      built.filter((each) => each === version || satisfies(version, `^${each}`)).toSorted(),
    );
  }
});
