import { mkdirSync, readFileSync, readdirSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { discover } from 'plugwell';
import { list, quiet, render } from './show.js';

// A cache holds absolute paths and Node's version, under checksums. This fills in those of the present run.
const inJson = (text) => JSON.stringify(text).slice(1, -1);
const [, key, body] = /^plugwell-cache 1 <checksum> (.*)\n([^]*)/.exec(
  readFileSync('stored/catalog.cache', 'utf8')
    .replaceAll('<app>', () => inJson(process.cwd()))
    .replaceAll('<plugwell>', () => inJson(realpathSync('node_modules/plugwell')))
    .replaceAll('<node>', process.versions.node),
);
const old = `plugwell-cache 1 ${crc32(body)} ${key}\n${body}`;
mkdirSync('cache');
writeFileSync(`cache/catalog-${crc32(key).toString(16)}.cache`, old);

const container = await discover({ ...quiet, lazy: true, cacheDir: 'cache' });
list(container);
await render(container);
const files = readdirSync('cache', { recursive: true }).filter((each) => statSync(`cache/${each}`).isFile());
console.log('written anew:', files.some((each) => readFileSync(`cache/${each}`, 'utf8') !== old));
