import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { noted } from './lazy-app.js';

const node = (name, body = 'execute() {}') => `${noted(name)}\nexport class ${name} { ${body} }`;

/** Starts a lazy host with each of these options, in one process, and tells what it listed and imported. */
function hosts(...options) {
  const app = project(
    { 'plugins/mail.js': node('Mail'), 'plugins/helper.js': node('Helper', '') },
    { packages: ['tsyringe'] },
  );
  const source = `import { discover } from 'plugwell';
    import { tsyringeAdapter } from 'plugwell/tsyringe';
    import { container as peer } from 'tsyringe';
    const wanted = 'execute';
    class Base {}
    const seen = [];
    for (const options of [${options}]) {
      const container = await discover({ paths: ['plugins'], lazy: true, ...options });
      seen.push({
        ids: container.plugs().map((each) => each.id),
        ran: (globalThis.ran ?? []).toSorted(),
        told: container.diagnostics.filter((each) => each.code === 'NOT_LAZY').map((each) => each.severity + ' ' + each.message).join(),
        uses: options.conventions?.[0].lifetime && [await container.resolveAsync('Mail'), await container.resolveAsync('Mail')].map((each, _, all) => each === all[0]),
      });
    }
    console.log(JSON.stringify(seen));`;
  return (flags) => app.host(source, { flags });
}

test('conventions whose functions read only their arguments are listed lazily, and anew when they change', async () => {
  const [arrow, method, token] = await hosts(
    `{ conventions: [{ contract: 'node', match: (type) => 'execute' in type.prototype }] }`,
    `{ conventions: [{ contract: 'node', match(type) { const { name } = type; return name === 'Helper'; } }] }`,
    `{ conventions: [{ token: (type) => type.name, lifetime: 'transient' }] }`,
  )();
  expect(arrow).toEqual({ ids: ['plugins/mail#Mail'], ran: [], told: '' });
  expect(method).toEqual({ ids: ['plugins/helper#Helper'], ran: [], told: '' });
  expect(token).toMatchObject({ ran: [], told: '', uses: [true, false] });
});

test('a host that cannot be lazy is told why, and gets its plugs', async () => {
  const seen = await hosts(
    `{ conventions: [{ contract: 'node', match: (type) => wanted in type.prototype }] }`,
    `{ conventions: [{ token: ((type) => type.name).bind(null) }] }`,
    `{ conventions: [{ contract: Base }] }`,
    `{ importer: (url) => import(url) }`,
    `{ adapter: tsyringeAdapter(peer) }`,
  )();
  expect(seen[0].ids).toEqual(['plugins/mail#Mail']);
  expect(seen.map((each) => each.told)).toEqual(
    [
      /\[0\]\.match uses "wanted"/,
      /\[0\]\.token uses "native code"/,
      /\[0\]\.contract is a class/,
      /"importer"/,
      /"adapter"/,
    ].map((reason) => expect.stringMatching(new RegExp(`^info "lazy" has no effect.*${reason.source}`))),
  );
});

test('a host that may not start a worker is told so', async () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const [seen] = await hosts(`{ conventions: [{ contract: 'node', match: () => true }] }`)([
    permission,
    '--allow-fs-read=*',
  ]);
  expect(seen.ids).toHaveLength(2);
  expect(seen.told).toMatch(/could not run.*--allow-worker/s);
});
