import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { installedDist, ownScript } from '../../files/own-files.js';
import { nearestPackage, readPackageJson } from '../../files/package-json.js';
import { nodeRequire } from '../../files/sandbox.js';
import { compilerUrl } from './compile.js';

let known: string | null | undefined;

/** Names everything that makes or runs compiled code, and loads none of it. `null` when that cannot be told. */
export function toolchain(): string | null {
  if (known !== undefined) return known;
  try {
    const { node, v8, bun, deno } = process.versions;
    const own = crc32(readFileSync(compilerUrl ? fileURLToPath(compilerUrl) : ownScript()));
    known = [own, ...['@swc/core', 'meriyah'].map(versionOf), node, v8, bun, deno, process.arch].join();
  } catch {
    known = null;
  }
  return known;
}

function versionOf(library: string): unknown {
  let entry: string;
  try {
    entry = nodeRequire(ownScript()).resolve(library);
  } catch {
    entry = nodeRequire(path.join(installedDist()!, 'index.js')).resolve(library);
  }
  return readPackageJson(nearestPackage(path.dirname(entry))!)['version'];
}
