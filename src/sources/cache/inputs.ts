import { isBuiltin } from 'node:module';
import path from 'node:path';
import { mentionsIn } from '../loader/imports-of.js';
import { readJson } from '../loader/read-source.js';
import { isPathLike, type Resolver } from '../loader/resolver.js';
import { isFile, realPathOf, upwardsFrom } from '../paths.js';

/** The paths that bear on what one path means. */
export interface Inputs {
  readonly uses: readonly string[];
  /** It imports something by a computed name, which its text does not show. */
  readonly isComputed: boolean;
}

const isInstalled = (file: string): boolean => file.includes(`${path.sep}node_modules${path.sep}`);

/** Reads from files' text what they depend on: other files, installed packages, configs, and files that are not there. */
export class InputTracer {
  readonly #resolver: Resolver;
  readonly #scanned: ReadonlySet<string>;
  readonly #known = new Map<string, Inputs>();
  readonly #configs = new Map<string, string[]>();

  constructor(resolver: Resolver, scanned: ReadonlySet<string>) {
    this.#resolver = resolver;
    this.#scanned = scanned;
  }

  of(file: string): Inputs {
    let inputs = this.#known.get(file);
    if (!inputs) this.#known.set(file, (inputs = this.#read(file)));
    return inputs;
  }

  /** These paths, and all that they lead to. */
  closureOf(files: Iterable<string>): Set<string> {
    const closure = new Set(files);
    for (const file of closure) for (const each of this.of(file).uses) closure.add(each);
    return closure;
  }

  #read(file: string): Inputs {
    if (path.basename(file) === 'package.json' && isInstalled(file))
      return { uses: dependenciesOf(file), isComputed: false };
    if (!/\.([cm]?[jt]s|[jt]sx)$/.test(file)) return { uses: [], isComputed: false };

    const { mentions, isComputed } = mentionsIn(file);
    // plugwell's own files are stamped once for the whole cache.
    const others = mentions.filter(({ specifier }) => !/^plugwell(\/|$)/.test(specifier));
    const uses = others.flatMap(({ specifier, how }) => {
      const target = this.#resolver.fileOf(specifier, file, how);
      const tried = this.#resolver.candidatesOf(specifier, file, how);
      const manifests =
        isPathLike(specifier) || isBuiltin(specifier) || specifier.startsWith('#')
          ? []
          : manifestsOf(specifier, file);
      // Another package counts as one thing: its manifest and its entry file stand for all of it.
      const isFollowed = target && !this.#scanned.has(target) && manifests.length > 0 && isInstalled(target);
      if (isFollowed && !this.#known.has(target)) this.#known.set(target, { uses: [], isComputed: false });
      return [
        ...untilFound(tried).filter((each) => !isFile(each) || each !== target),
        ...manifests,
        ...(target ? [target] : []),
      ];
    });
    return { uses: [...new Set([...uses, ...this.#configsOf(file)])], isComputed };
  }

  #configsOf(file: string): string[] {
    const isTypeScript = /\.([cm]?ts|[jt]sx)$/.test(file);
    const question = `${isTypeScript} ${path.dirname(file)}`;
    let configs = this.#configs.get(question);
    if (!configs) {
      const above = (name: string): string[] =>
        untilFound([...upwardsFrom(path.dirname(file))].map((each) => path.join(each, name)));
      const compiler = isTypeScript
        ? [...above('tsconfig.json'), ...this.#resolver.projects.filesOf(file)]
        : [];
      this.#configs.set(question, (configs = [...above('package.json'), ...compiler]));
    }
    return configs;
  }
}

function untilFound(candidates: readonly string[]): string[] {
  const found = candidates.findIndex(isFile);
  return candidates.slice(0, found < 0 ? undefined : found + 1);
}

/** Where Node looks for a package, down to where it is. Links are not followed, as an upgrade may turn one. */
function manifestsOf(specifier: string, importer: string): string[] {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const folders = [...upwardsFrom(path.dirname(importer))].filter(
    (each) => path.basename(each) !== 'node_modules',
  );
  return untilFound(folders.map((each) => path.join(each, 'node_modules', name, 'package.json')));
}

function dependenciesOf(manifest: string): string[] {
  try {
    const { dependencies, peerDependencies, optionalDependencies } = readJson(manifest) as Record<
      string,
      object
    >;
    const names = Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies });
    return names
      .filter((name) => name !== 'plugwell')
      .flatMap((name) => manifestsOf(name, realPathOf(manifest)));
  } catch {
    return [];
  }
}
