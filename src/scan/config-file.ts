import path from 'node:path';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { isRecord } from '../../decorators/rules.js';
import { diagnose, messageOf, toError } from '../catalog/diagnostic.js';
import { explainFailure } from '../loader/explain-failure.js';
import type { Importer } from '../loader/host-loader.js';
import { Loader } from '../loader/loader.js';
import { parseJson, readExactSource, readJson } from '../files/read-source.js';
import { isFile, realPathOf, upwardsFrom } from '../files/paths.js';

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
export async function readConfig(start: string, importer: Importer | undefined): Promise<Config | undefined> {
  for (const folder of upwardsFrom(start)) {
    const manifest = path.join(folder, 'package.json');
    const file = [...configNames.map((name) => path.join(folder, name)), manifest].find(isFile);
    if (!file) continue;
    const content = await load(file, new Loader(importer));
    const options = file === manifest ? splitKey(content).options : content;
    if (options !== undefined) return { file, folder, options };
    if (file === manifest) break;
    throw new PlugError(
      'INVALID_OPTION',
      `${file} has no default export. Export the options as its default.`,
    );
  }
  return undefined;
}

/** The nearest package at or above `start`, if its `plugwell` key makes it a plug. */
export async function readPlugKey(start: string): Promise<(PlugKey & { folder: string }) | undefined> {
  const manifest = [...upwardsFrom(start)].map((each) => path.join(each, 'package.json')).find(isFile);
  if (!manifest) return undefined;
  const { plug } = splitKey(await load(manifest, new Loader(undefined)));
  return plug && { ...plug, folder: path.dirname(manifest) };
}

/** One key serves a package that is a plug, one that is a host, and one that is both. */
function splitKey(manifest: unknown): { plug?: PlugKey; options?: unknown } {
  const key = isRecord(manifest) ? manifest['plugwell'] : undefined;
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

async function load(file: string, loader: Loader): Promise<unknown> {
  const real = realPathOf(file);
  try {
    if (path.basename(file) === 'package.json') return readJson(file);
    if (file.endsWith('.json')) return parseJson(readExactSource(file), file);
    const { default: main } = (await loader.import(real)) as {
      default?: { __esModule?: true; default?: unknown };
    };
    return await (main?.__esModule ? main.default : main);
  } catch (cause) {
    const {
      position,
      elsewhere,
      cure = 'Mend the file.',
    } = explainFailure(cause, real, path.dirname(file), loader.resolver);
    const problem = `the config could not be read: ${elsewhere ? `${elsewhere}: ` : ''}${messageOf(cause)}`;
    throw toError(diagnose({ file, position }, { code: 'IMPORT_FAILED', problem, cure, cause }));
  }
}
