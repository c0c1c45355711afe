import path from 'node:path';
import type { TsConfigJson, TsConfigResult } from 'get-tsconfig';
import { isFile, statOf, upwardsFrom } from '../files/paths.js';
import { loadLibrary } from '../files/libraries.js';
import { readPackageJson } from '../files/package-json.js';
import { readSource } from '../files/read-source.js';

/** What a tsconfig.json says about the files under it. */
export interface Project {
  /** The path of that tsconfig.json. */
  readonly file: string;
  readonly options: TsConfigJson.CompilerOptions;
  /** The paths that `paths` and `baseUrl` offer for a specifier. */
  readonly aliasesOf: (specifier: string) => readonly string[];
}

interface Candidate extends Project {
  readonly includes: (file: string) => boolean;
}

/** Finds the tsconfig.json and package.json that govern a file, and reads each once. */
export class Projects {
  readonly #candidates = new Map<string, readonly Candidate[]>();
  /** By tsconfig.json: the files that reading it took, or tried to. */
  readonly #reads = new Map<string, DecodingCache>();
  /** By folder: the nearest tsconfig.json. */
  readonly #configs = new Map<string, string | undefined>();
  readonly #types = new Map<string, unknown>();

  /** A config that only refers to others, as Vite's templates have, gives way to the one that includes the file. */
  of(file: string): Project | undefined {
    const config = this.#configOf(file);
    if (!config) return undefined;
    let candidates = this.#candidates.get(config);
    if (!candidates) {
      const cache = new DecodingCache();
      this.#reads.set(config, cache);
      this.#candidates.set(config, (candidates = readWithReferences(config, cache)));
    }
    return (candidates.length > 1 && candidates.find((each) => each.includes(file))) || candidates[0];
  }

  /** The tsconfig files that govern a file, with those that they extend and refer to. */
  filesOf(file: string): readonly string[] {
    try {
      this.of(file);
    } catch {
      // Those that were read before the fault still count.
    }
    return this.#reads.get(this.#configOf(file) ?? '')?.files ?? [];
  }

  /** The `type` in the nearest package.json. */
  packageTypeOf(file: string): unknown {
    const folder = path.dirname(file);
    if (!this.#types.has(folder)) {
      const manifest = nearest('package.json', file);
      this.#types.set(folder, manifest && readPackageJson(path.dirname(manifest))['type']);
    }
    return this.#types.get(folder);
  }

  #configOf(file: string): string | undefined {
    const folder = path.dirname(file);
    if (!this.#configs.has(folder)) this.#configs.set(folder, nearest('tsconfig.json', file));
    return this.#configs.get(folder);
  }
}

/** An installed package is not governed by the files of the project around it. */
export function nearest(name: string, file: string): string | undefined {
  for (const folder of upwardsFrom(path.dirname(file))) {
    if (path.basename(folder) === 'node_modules') break;
    if (isFile(path.join(folder, name))) return path.join(folder, name);
  }
  return undefined;
}

// Left to itself, get-tsconfig writes a file to find this out.
const isCaseSensitive = process.platform !== 'win32' && process.platform !== 'darwin';

function readWithReferences(file: string, cache: DecodingCache): Candidate[] {
  const main = read(file, cache);
  const referred = (main.config.references ?? [])
    .map((each) => path.resolve(path.dirname(file), each.path))
    .map((each) => (each.endsWith('.json') ? each : path.join(each, 'tsconfig.json')));
  const { createFilesMatcher, createPathsMatcher } = loadLibrary('get-tsconfig');
  return [main, ...referred.filter(isFile).map((each) => read(each, cache))].map((each) => ({
    file: each.path,
    options: each.config.compilerOptions ?? {},
    aliasesOf: createPathsMatcher(each) ?? (() => []),
    includes: (candidate) => createFilesMatcher(each, isCaseSensitive)(candidate) !== undefined,
  }));
}

/** get-tsconfig reads only UTF-8, and fails on a path that it may not look at, but asks its cache first. */
class DecodingCache extends Map<string, string> {
  readonly files: string[] = [];

  override get(key: string): string | undefined {
    if (key.startsWith('existsSync:')) return statOf(key.slice('existsSync:'.length)) ? key : '';
    const file = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    if (file === undefined) return super.get(key);
    this.files.push(path.resolve(file));
    return readSource(file);
  }
}

function read(file: string, cache: DecodingCache): TsConfigResult {
  const { parseTsconfig } = loadLibrary('get-tsconfig');
  try {
    return { path: file, config: parseTsconfig(file, cache) };
  } catch (cause) {
    throw new Error(`${file} could not be read: ${(cause as Error).message}`, { cause });
  }
}
