import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { plainEnvironment } from '../support/environment.js';
import { checkout } from '../support/project.js';
import { read } from './pages.js';

const manifest = JSON.parse(read('package.json'));
const installed = { plugwell: manifest.version, ...manifest.dependencies, ...manifest.devDependencies };

/** Runs one line of an `sh` block in the project, and returns what it printed. Never uses the network. */
export async function runLine(app, line) {
  const words = line.replace(/\s+#.*/, '').split(/\s+/);
  if (words[0] === 'npm') return standInForNpm(app, words.slice(1));

  const command = line.replace(/\bnpx (\S+)/g, (_, name) => JSON.stringify(binary(name)));
  const PATH = path.dirname(process.execPath) + path.delimiter + process.env.PATH;
  const env = { ...plainEnvironment(), PATH, NO_COLOR: '1' };
  const { code, output } = await new Promise((resolve) => {
    execFile(
      'sh',
      ['-c', `exec 2>&1\n${command}`],
      { cwd: app.root, env, timeout: 100_000 },
      (error, output) => resolve({ code: error ? (error.code ?? error.signal) : 0, output }),
    );
  });
  const expected = Number(/# exits with (\d+)$/.exec(line)?.[1] ?? 0);
  if (code !== expected) throw new Error(`\`${line}\` exited with ${code}:\n${output}`);
  return stripVTControlCharacters(output).replaceAll(app.root, '/app');
}

function binary(name) {
  const own = name === manifest.name && (manifest.bin?.[name] ?? manifest.bin);
  const file = path.join(checkout, own || `node_modules/.bin/${name}`);
  if (!existsSync(file)) throw new Error(`npx ${name}: no such command is installed.`);
  return file;
}

function standInForNpm(app, [verb, ...rest]) {
  const names = rest.filter((word) => !word.startsWith('-'));
  if (verb === 'install') {
    for (const spec of names) {
      const [, name, major] = /^(.[^@]*)(?:@\D*(\d+))?/.exec(spec);
      if (!(name in installed)) throw new Error(`${name} is not in package.json.`);
      if (!major || !(name + major in installed)) continue;
      app.link(`node_modules/${name}`, path.join(checkout, 'node_modules', name + major));
    }
  } else if (verb === 'pkg' && rest.join(' ') === 'set type=module') {
    // Every project starts as one of ES modules.
  } else {
    const script = verb === 'run' ? names[0] : verb;
    if (!(script in manifest.scripts)) throw new Error(`package.json has no script "${script}".`);
  }
  return '';
}
