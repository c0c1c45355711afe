import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished, vi } from 'vitest';

export const run = promisify(execFile);

/** `files`, moved into `folder`. */
export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([file, content]) => [`${folder}/${file}`, content]));

/** An ES module whose default export is a plug of the token `'any'`. `label` is an expression. */
export const plugSource = (label, imports = '') => `import { Plug } from 'plugwell'; ${imports}
  export default Plug('any')(class { label = ${label}; extra = () => import('./extra.js'); });`;

/** The files of a package with one plug, whose label is its name and version. */
export const plugPackage = (name, version = '1.0.0', manifest = {}, files = {}) => ({
  'package.json': { name, version, type: 'module', peerDependencies: { plugwell: '*' }, ...manifest },
  'index.js': plugSource(`'${name} ${version}'`),
  'extra.js': `export default 'extra ${version}';`,
  ...files,
});

/** The files of a CommonJS library that exports its version. */
export const library = (name, version, manifest = {}) => ({
  'package.json': { name, version, ...manifest },
  'index.js': `module.exports = '${version}';`,
});

/** Packs a package's files beside the project, and returns the tarball's path. */
export async function tarball(app, files) {
  const { name, version } = files['package.json'];
  const folder = `../packed/${name.replace(/\W/g, '')}-${version}`;
  app.write(under(`${folder}/package`, files));
  await run('tar', ['-czf', `../${path.basename(folder)}.tgz`, 'package'], { cwd: app.at(folder) });
  return app.at(`${folder}.tgz`);
}

/**
 * Starts a registry on loopback, and for this test makes it the only one that npm and pnpm know: they get an
 * empty home, cache and configuration. A request waits for what `before` returns.
 */
export async function registry(app, { token } = {}) {
  const server = await serve(app, token);
  for (const key of Object.keys(process.env))
    if (/^(p?npm_config_|xdg_)|_proxy$/i.test(key)) vi.stubEnv(key, undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  const settings = ['audit', 'fund', 'update-notifier'].map((each) => `${each}=false`);
  app.write({ '../home/.npmrc': [`registry=${server.url}`, 'fetch-retries=0', ...settings].join('\n') });
  vi.stubEnv('HOME', app.at('../home'));
  vi.stubEnv('npm_config_userconfig', app.at('../home/.npmrc'));
  vi.stubEnv('npm_config_globalconfig', app.at('../home/none'));
  vi.stubEnv('npm_config_cache', app.at('../home/cache'));
  return server;
}

/** A registry that npm knows nothing of. With a `token`, it answers only those who send it. */
export async function serve(app, token) {
  const bodies = new Map();
  const server = createServer(async (request, response) => {
    const wanted = decodeURIComponent(request.url.slice(1));
    self.requests.push(wanted);
    await self.before?.(wanted);
    const body = bodies.get(wanted);
    if (token && request.headers.authorization !== `Bearer ${token}`) response.writeHead(401).end('{}');
    else if (!body) response.writeHead(404).end('{}');
    else response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());

  const self = {
    url: `http://127.0.0.1:${server.address().port}/`,
    requests: [],
    before: undefined,
    async publish(...packages) {
      for (const files of packages) {
        const { name, version } = files['package.json'];
        const [file, bytes] = [`${name}/-/${version}.tgz`, readFileSync(await tarball(app, files))];
        const dist = { tarball: self.url + file, shasum: createHash('sha1').update(bytes).digest('hex') };
        const versions = { ...bodies.get(name)?.versions, [version]: { ...files['package.json'], dist } };
        bodies.set(file, bytes).set(name, { name, 'dist-tags': { latest: version }, versions });
      }
    },
  };
  return self;
}
