import path from 'node:path';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { isRecord } from '../../decorators/rules.js';
import { diagnose, toError } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import type { Explanation } from '../catalog/module.js';
import { isPackage, nearestPackage, packageJsonIn, readPackageJson } from '../files/package-json.js';
import { isFile, realPathOf, upwardsFrom } from '../files/paths.js';
import { SourceError, parseJson, readExactSource } from '../files/read-source.js';

/** Imports a config file that is code. */
export interface ConfigLoader {
  import(file: string): Promise<unknown>;
  explain(error: unknown, file: string, folder: string): Explanation;
}

export interface Config {
  readonly file: string;
  readonly folder: string;
  /** Not yet checked. */
  readonly options: unknown;
}

/** What the `plugwell` key of a package.json says of the package as a plug. */
export interface PlugKey {
  readonly entry?: string;
  readonly catalog?: string;
}

export const configNames: readonly string[] = ['ts', 'mts', 'js', 'mjs', 'json'].map(
  (extension) => `plugwell.config.${extension}`,
);

/**
 * Reads the nearest config at or above `start`, looking no further than the nearest package.json. Throws
 * `IMPORT_FAILED` when it cannot be read.
 */
export async function readConfig(start: string, loader: ConfigLoader): Promise<Config | undefined> {
  for (const folder of upwardsFrom(start)) {
    const file = configNames.map((name) => path.join(folder, name)).find(isFile);
    if (file) return { file, folder, options: await readConfigFile(file, loader) };
    if (!isPackage(folder)) continue;
    const { options } = readKey(folder);
    return options === undefined ? undefined : { file: packageJsonIn(folder), folder, options };
  }
  return undefined;
}

/** The nearest package at or above `start`, if its `plugwell` key makes it a plug. */
export async function readPlugKey(start: string): Promise<(PlugKey & { folder: string }) | undefined> {
  const folder = nearestPackage(start);
  if (!folder) return undefined;
  const { plug } = readKey(folder);
  return plug && { ...plug, folder };
}

/** One key serves a package that is a plug, one that is a host, and one that is both. */
function readKey(folder: string): { plug?: PlugKey; options?: unknown } {
  const key = readingJson(packageJsonIn(folder), () => readPackageJson(folder)['plugwell']);
  if (typeof key === 'string') return { plug: { entry: key } };
  if (!isRecord(key)) return { options: key };
  const isOfPlug = ([name, value]: [string, unknown]): boolean =>
    (name === 'entry' || name === 'catalog') && typeof value === 'string';
  const ofPlug = Object.entries(key).filter(isOfPlug);
  const ofHost = Object.entries(key).filter((each) => !isOfPlug(each));
  if (ofPlug.length === 0) return { options: key };
  return {
    plug: Object.fromEntries(ofPlug),
    options: ofHost.length > 0 ? Object.fromEntries(ofHost) : undefined,
  };
}

export function noSource(root: string): Diagnostic {
  return diagnose(
    {},
    {
      code: 'NO_MATCH',
      severity: 'warning',
      problem: `No source of plugs is named, in the options or in a config file in or above ${root}.`,
      cure: `Pass "paths" or "modules", or name them in ${configNames.join(', ')} or under "plugwell" in package.json.`,
    },
  );
}

async function readConfigFile(file: string, loader: ConfigLoader): Promise<unknown> {
  if (file.endsWith('.json')) return readingJson(file, () => parseJson(readExactSource(file), file));
  const real = realPathOf(file);
  const options = await loader
    .import(real)
    .then(defaultExportOf)
    .catch((cause: unknown) => {
      throw unreadable(file, cause, loader.explain(cause, real, path.dirname(file)));
    });
  if (options !== undefined) return options;
  throw new PlugError('INVALID_OPTION', `${file} has no default export. Export the options as its default.`);
}

/** An ES module that was compiled to CommonJS has its default export one level down. */
function defaultExportOf(exports: unknown): unknown {
  const { default: main } = exports as { default?: { __esModule?: true; default?: unknown } };
  return main?.__esModule ? main.default : main;
}

function readingJson(file: string, read: () => unknown): unknown {
  try {
    return read();
  } catch (cause) {
    throw unreadable(file, cause, cause instanceof SourceError ? { position: cause.position } : {});
  }
}

function unreadable(
  file: string,
  cause: unknown,
  { position, elsewhere, cure = 'Fix the file.' }: Explanation,
): Error {
  const problem = `the config could not be read: ${elsewhere ? `${elsewhere}: ` : ''}${messageOf(cause)}`;
  return toError(diagnose({ file, position }, { code: 'IMPORT_FAILED', problem, cure, cause }));
}
