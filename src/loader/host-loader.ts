import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { codeOf, textOf } from '../files/error-code.js';
import { isInstalled } from '../files/installed.js';
import { mayIgnoreCase } from '../files/letter-case.js';
import { isSourceFile, isTypeScript } from '../files/paths.js';
import { isInJest } from '../files/sandbox.js';
import { inTurn } from './file-descriptors.js';
import { hostPathOf } from './host-files.js';
import { HostLimits } from './host-limits.js';
import { mentionsIn } from './imports-of.js';
import { requireInJest } from './jest.js';
import { afterRaces, linkAhead, racedFileOf } from './module-races.js';
import { hasImportHooks, linksInNode } from './node-probes.js';
import { withoutRepeatedRejection } from './repeated-rejections.js';
import type { Resolver } from './resolver.js';
import { hostHasRunner, importInRunner, isBeyondRunner, type Importer } from './runner.js';

export { afterRaces, hostHasRunner, racedFileOf, type Importer };

/**
 * Loads files as the host itself would, so that both get the same classes. It declines a file that the host's
 * loader cannot load, and does so before any of the file has run. Whatever it throws is final.
 */
export class HostLoader {
  readonly #resolver: Resolver;
  readonly #importer: Importer | undefined;
  /** Kinds of file that the host's hooks turned out not to read. */
  readonly #unknownKinds = new Set<string>();
  #limits: HostLimits | undefined;
  #probing: Promise<HostLimits> | undefined;
  #requireLimits: HostLimits | undefined;

  constructor(resolver: Resolver, importer?: Importer) {
    this.#resolver = resolver;
    this.#importer = importer;
  }

  get hasRunner(): boolean {
    return hostHasRunner(this.#importer);
  }

  /** Whether {@link import} will offer the file to the host. Runs none of it. */
  async takes(file: string): Promise<boolean> {
    return this.#takes(file, this.#limits ?? (await this.#probe()));
  }

  /** The file's namespace, or `undefined` if it is declined. */
  async import(file: string): Promise<object | undefined> {
    const limits = this.#limits ?? (await this.#probe());
    if (!this.#takes(file, limits)) return undefined;
    try {
      const inRunner = importInRunner(spellingOf(file), this.#importer);
      if (inRunner) return asObject(await inRunner);
    } catch (error) {
      if (isBeyondRunner(error, file, this.#resolver)) return undefined;
      throw this.#explained(error, file);
    }
    if (limits.requiredModules.size > 0) await linkAhead(limits.requiredModules);
    if (limits.needsRequire(file)) return this.#requireAsImport(file);

    const url = pathToFileURL(spellingOf(file)).href;
    try {
      return await inTurn(() =>
        withoutRepeatedRejection(() => import(/* @vite-ignore */ /* webpackIgnore: true */ url)),
      );
    } catch (error) {
      // Node remembers a failed import() for good, but lets `require` try again.
      if (racedFileOf(error)) return this.#requireAsImport(file);
      if (isUnknownKind(file, error)) this.#unknownKinds.add(kindOf(file));
      if (isSyntaxErrorOf(spellingOf(file), error) || !(await linksInNode(url))) return undefined;
      throw this.#explained(error, file);
    }
  }

  /** What `require` gives for the file, or `undefined` if it is declined. */
  require(file: string): { exports: unknown } | undefined {
    // Hooks on `import` are no help here.
    if (!(this.#requireLimits ??= new HostLimits(this.#resolver, false)).allows(file)) return undefined;
    return this.#require(file);
  }

  #takes(file: string, limits: HostLimits): boolean {
    return !(this.#unknownKinds.size > 0 && this.#unknownKinds.has(kindOf(file))) && limits.allows(file);
  }

  #require(file: string): { exports: unknown } | undefined {
    const spelt = spellingOf(file);
    try {
      return { exports: isInJest ? requireInJest(spelt) : createRequire(spelt)(spelt) };
    } catch (error) {
      if (isInJest && isBeyondRunner(error, file, this.#resolver)) return undefined;
      if (isSyntaxErrorOf(spelt, error) || this.#failedToLink(error, file)) return undefined;
      throw this.#explained(error, file);
    }
  }

  async #requireAsImport(file: string): Promise<object | undefined> {
    const required = await afterRaces(async () => this.#require(file));
    if (!required) return undefined;
    const named = Object(required.exports) as { __esModule?: unknown };
    const isModule = types.isModuleNamespaceObject(named) || (named.__esModule && isTypeScript(file));
    return isModule ? named : { ...named, default: required.exports };
  }

  /** Whether `require` stopped short of running a file: a hook refused an ES module, or its imports do not fit. */
  #failedToLink(error: unknown, file: string): boolean {
    const message = textOf(error, 'message');
    if (codeOf(error) === 'ERR_REQUIRE_ESM') return message.split('\n')[0]!.includes(file);
    const isRefusal =
      /^ERR_(UNSUPPORTED|INVALID)_TYPESCRIPT/.test(codeOf(error)) ||
      (textOf(error, 'name') === 'SyntaxError' && /export named|Named export/.test(message));
    return isRefusal && isTypeScript(file) && !mentionsIn(file).mentions.some((each) => each.isCall);
  }

  #probe(): Promise<HostLimits> {
    return (this.#probing ??= (this.hasRunner || isInJest ? Promise.resolve(true) : hasImportHooks()).then(
      (hasHooks) => (this.#limits = new HostLimits(this.#resolver, hasHooks)),
    ));
  }

  /** For a module that Node did not find, the resolver's error, which has the place and the cure. */
  #explained(error: unknown, file: string): unknown {
    if (!/MODULE_NOT_FOUND$|^ERR_PACKAGE_/.test(codeOf(error))) return error;
    const message = textOf(error, 'message');
    const reached = new Set([file]);
    for (const parent of reached) {
      for (const { specifier, how } of isSourceFile(parent) ? mentionsIn(parent).mentions : []) {
        const failure = this.#resolver.failureOf(specifier, parent, how);
        const name = specifier.split('/').findLast((part) => part !== '') ?? specifier;
        if (failure && message.includes(name) && message.includes(parent))
          return Object.assign(failure, { cause: error });
        const target = this.#resolver.fileOf(specifier, parent, how);
        if (target && !isInstalled(target)) reached.add(target);
      }
    }
    return error;
  }
}

/** Node takes two spellings of a path for two modules, so the host's own is used. */
function spellingOf(file: string): string {
  return (mayIgnoreCase && hostPathOf(file)) || file;
}

/** Node compiles a CommonJS file only when it is to run, and starts the stack of a syntax error with its place. */
function isSyntaxErrorOf(file: string, error: unknown): boolean {
  return textOf(error, 'name') === 'SyntaxError' && textOf(error, 'stack').startsWith(`${file}:`);
}

/** A hook may serve some folders only. */
function kindOf(file: string): string {
  return path.join(path.dirname(file), `*${path.extname(file)}`);
}

function isUnknownKind(file: string, error: unknown): boolean {
  return codeOf(error) === 'ERR_UNKNOWN_FILE_EXTENSION' && textOf(error, 'message').includes(file);
}

function asObject(exports: unknown): object {
  return typeof exports === 'object' && exports !== null ? exports : { default: exports };
}
