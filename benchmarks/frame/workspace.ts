import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export interface Workspace extends Disposable {
  /** The project that the benchmark fills. */
  readonly root: string;
  /** The URL of the compiled benchmark. */
  readonly benchmark: string;
  /** The path of the compiled contender.ts. */
  readonly contender: string;
}

const checkout = path.resolve(import.meta.dirname, '../..');

/** Makes a temporary folder for one benchmark, and compiles it there so that no loader is measured with it. */
export async function createWorkspace(file: string): Promise<Workspace> {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'plugwell-bench-')));
  const at = (...parts: string[]): string => path.join(folder, ...parts);
  mkdirSync(at('project'));
  writeFileSync(at('project/package.json'), '{ "type": "module" }');

  mkdirSync(at('node_modules'));
  symlinkSync(checkout, at('node_modules/plugwell'), 'junction');
  for (const name of readdirSync(path.join(checkout, 'node_modules'))) {
    if (name.startsWith('.')) continue;
    symlinkSync(path.join(checkout, 'node_modules', name), at('node_modules', name), 'junction');
  }

  await build({
    entryPoints: { benchmark: file, contender: path.join(import.meta.dirname, 'contender.ts') },
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    target: 'node20.19',
  });
  return {
    root: at('project'),
    benchmark: pathToFileURL(at('benchmark.mjs')).href,
    contender: at('contender.mjs'),
    [Symbol.dispose]: () => rmSync(folder, { recursive: true, force: true }),
  };
}
