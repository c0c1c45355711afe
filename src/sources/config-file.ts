import path from 'node:path';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, messageOf, toError } from '../catalog/diagnostic.js';
import { explainFailure } from './explain-failure.js';
import type { Importer } from './loader/host-loader.js';
import { Loader } from './loader/loader.js';
import { parseJson, readExactSource, readJson } from './loader/read-source.js';
import { isFile, realPathOf, upwardsFrom } from './paths.js';

export interface Config {
  readonly file: string;
  readonly folder: string;
  /** Not yet checked. */
  readonly options: unknown;
}

const names = ['ts', 'mts', 'js', 'mjs', 'json'].map((extension) => `plugwell.config.${extension}`);

/**
 * Reads the nearest config at or above `start`, looking no further than the nearest package.json. Throws
 * `IMPORT_FAILED` when it cannot be read.
 */
export async function readConfig(start: string, importer: Importer | undefined): Promise<Config | undefined> {
  for (const folder of upwardsFrom(start)) {
    const manifest = path.join(folder, 'package.json');
    const file = [...names.map((name) => path.join(folder, name)), manifest].find(isFile);
    if (!file) continue;
    const content = await load(file, new Loader(importer));
    const options = file === manifest ? (content as { plugwell?: unknown } | null)?.plugwell : content;
    if (options !== undefined) return { file, folder, options };
    if (file === manifest) break;
    throw new PlugError(
      'INVALID_OPTION',
      `${file} has no default export. Export the options as its default.`,
    );
  }
  return undefined;
}

export function noSource(root: string): Diagnostic {
  return diagnose(
    {},
    {
      code: 'NO_MATCH',
      severity: 'warning',
      problem: `No source of plugs is named, in the options or in a config file in or above ${root}.`,
      cure: `Pass "paths" or "modules", or name them in ${names.join(', ')} or under "plugwell" in package.json.`,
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
