import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { checkout } from './checkout.js';
import { plainEnvironment } from './environment.js';

export { checkout };

/**
 * Writes `files` (path → text, bytes, or a value for JSON) to a temporary ESM project that has plugwell
 * and the named `packages` installed. The folder is removed when the test ends.
 */
export function project(files = {}, { packages = [], name = 'app' } = {}) {
  const parent = realpathSync(mkdtempSync(path.join(tmpdir(), 'plugwell-')));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  const root = path.join(parent, name);
  const at = (...parts) => path.join(root, ...parts);

  function place(file) {
    mkdirSync(path.dirname(at(file)), { recursive: true });
    return at(file);
  }

  function write(more) {
    for (const [file, content] of Object.entries(more)) {
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(place(file), isRaw ? content : JSON.stringify(content));
    }
  }

  const link = (file, target) => symlinkSync(target, place(file), 'junction');
  const remove = (file) => rmSync(at(file), { recursive: true });

  /** Runs plain `node` in the project. Never rejects: the exit code is part of the result. */
  function node(args, { env, ...options } = {}) {
    const settings = {
      cwd: root,
      env: { ...plainEnvironment(), ...env },
      timeout: 100_000,
      ...options,
    };
    return new Promise((resolve) => {
      execFile(process.execPath, args, settings, (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
    });
  }

  /** Runs `source` as the project's host under plain `node`, and returns the JSON that it printed. */
  async function host(source, { flags = [], ...options } = {}) {
    write({ 'host.mjs': source });
    const { code, stdout, stderr } = await node([...flags, at('host.mjs')], options);
    if (code !== 0) throw new Error(`The host exited with ${code}:\n${stderr}`);
    return JSON.parse(stdout);
  }

  write({ 'package.json': { name: 'app', type: 'module' }, ...files });
  link('node_modules/plugwell', checkout);
  for (const each of packages) link(`node_modules/${each}`, path.join(checkout, 'node_modules', each));
  return { root, at, write, link, remove, node, host };
}
