import { isBuiltin } from 'node:module';
import path from 'node:path';
import { candidatesFor } from '../../files/candidates.js';
import { mentionsIn } from '../../loader/imports-of.js';
import type { Loader } from '../../loader/loader.js';
import type { ImportKind } from '../../files/node-resolution.js';
import { isPathLike, Resolver } from '../../loader/resolver.js';
import { isSourceFile, isTypeScript, upwardsFrom } from '../../files/paths.js';
import { dependencyManifestsOf, isInstalled, manifestsIn, untilFound } from '../../files/installed.js';

/** The paths whose change or appearance could change what a file exports. */
export interface Inputs {
  readonly uses: readonly string[];
  /** It imports something by a computed name, which its text does not show. */
  readonly isComputed: boolean;
}

const none: Inputs = { uses: [], isComputed: false };

/** Reads from files' text what they depend on: other files, installed packages, configs, and files that are not there. */
export class InputTracer {
  readonly #loader: Loader;
  readonly #resolver: Resolver;
  /** Node knows nothing of `shared`, and it loads the files that the host does not evaluate itself. */
  readonly #asNode = new Resolver();
  readonly #scanned: ReadonlySet<string>;
  readonly #known = new Map<string, Inputs>();
  /** The files of one folder mostly import the same things, and have the same configs. */
  readonly #byFolder = new Map<string, string[]>();

  constructor(loader: Loader, scanned: ReadonlySet<string>) {
    this.#loader = loader;
    this.#resolver = loader.resolver;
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
      return { ...none, uses: dependencyManifestsOf(file) };
    if (!isSourceFile(file)) return none;

    const { mentions, isComputed } = mentionsIn(file);
    const alike = `${path.dirname(file)}/*${path.extname(file)}`;
    const mayMissShared = Boolean(this.#resolver.lookup?.shared.length) && !this.#loader.own.owns(file);
    const imported = mentions
      // plugwell's own files are stamped once for the whole cache.
      .filter(({ specifier }) => !/^plugwell(\/|$)/.test(specifier) && !isBuiltin(specifier))
      .flatMap(({ specifier, how }) => {
        // Two TypeScript files of one folder may belong to different projects, with different aliases.
        const asker = isTypeScript(file) && !isPathLike(specifier) ? file : alike;
        return this.#once(`${asker}\0${how} ${mayMissShared} ${specifier}`, () => [
          ...this.#pathsOf(specifier, file, how, this.#resolver),
          ...(mayMissShared ? this.#pathsOf(specifier, file, how, this.#asNode) : []),
        ]);
      });
    const configs = this.#once(alike, () => this.#configsOf(file));
    return { uses: [...new Set([...imported, ...configs])], isComputed };
  }

  /** The file that an import leads to, and those that would lead it elsewhere. */
  #pathsOf(specifier: string, file: string, how: ImportKind, resolver: Resolver): string[] {
    const target = resolver.fileOf(specifier, file, how);
    const paths = [...untilFound(resolver.candidatesOf(specifier, file, how)), ...(target ? [target] : [])];
    if (isPathLike(specifier) || specifier.startsWith('#')) return paths;

    // An installed package counts as one thing: its manifest and its entry file stand for all of it.
    if (target && isInstalled(target) && !this.#scanned.has(target) && !this.#known.has(target))
      this.#known.set(target, none);
    const folders = resolver.foldersFor(specifier, file);
    // A search path may hold a module that is no package.
    const loose = resolver.lookup?.searchPaths ?? [];
    return [
      ...paths,
      ...manifestsIn(folders, specifier),
      ...untilFound(loose.flatMap((each) => candidatesFor(path.join(each, specifier)))),
    ];
  }

  #configsOf(file: string): string[] {
    const above = (name: string): string[] =>
      untilFound([...upwardsFrom(path.dirname(file))].map((each) => path.join(each, name)));
    const isCompiled = isTypeScript(file) || file.endsWith('.jsx');
    return [
      ...above('package.json'),
      ...(isCompiled ? [...above('tsconfig.json'), ...this.#resolver.projects.filesOf(file)] : []),
    ];
  }

  #once(key: string, compute: () => string[]): string[] {
    let known = this.#byFolder.get(key);
    if (!known) this.#byFolder.set(key, (known = compute()));
    return known;
  }
}
