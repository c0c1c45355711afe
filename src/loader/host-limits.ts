import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { tryCall } from '../catalog/foreign.js';
import { isInstalled } from '../files/installed.js';
import { loadLibrary } from '../files/libraries.js';
import { mayIgnoreCase } from '../files/letter-case.js';
import { packageNameOf } from '../files/node-resolution.js';
import { isSourceFile, isTypeScript, nodePathOf, statOf } from '../files/paths.js';
import { readExactSource, readSource } from '../files/read-source.js';
import { isInJest } from '../files/sandbox.js';
import { definesFields } from './compile/request.js';
import { hostPathOf } from './host-files.js';
import { hasToken, mentionsInText, type Mention } from './imports-of.js';
import { isPathLike, type Resolver } from './resolver.js';

/** Whether `require` has been taught to compile this kind of file, as by `ts-node/register` or `tsx/cjs`. */
export function hasRequireHook(file: string): boolean {
  const extension = path.extname(file);
  if (extension === '.js' || extension === '.cjs' || extension === '.mjs') return false;
  // Jest does not list its transforms. A file that it has none for fails before it runs.
  if (isInJest) return true;
  const { extensions } = createRequire(file);
  // Some releases of Node 22 list their own type stripping there. ts-node serves `.cts` through `.js`.
  const hook = extensions[extension] ?? (extension === '.cts' ? extensions['.ts'] : undefined);
  return hook !== undefined && !['loadTS', 'loadCTS', 'loadESMFromCJS'].includes(hook.name);
}

function nodeCanRead(file: string): boolean {
  if (!isTypeScript(file)) return !file.endsWith('.jsx');
  return (
    Boolean((process.features as { typescript?: unknown }).typescript) &&
    !file.endsWith('x') &&
    !isInstalled(file)
  );
}

/** Node reads a legacy code page as UTF-8, and so garbles its letters in silence. In a comment that does no harm. */
function losesLetters(file: string, text: string): boolean {
  if (!text.includes('\uFFFD') || tryCall(() => readExactSource(file)).ok) return false;
  const tokens = [...loadLibrary('js-tokens')(text)];
  return tokens.some(({ type, value }) => !type.endsWith('Comment') && value.includes('\uFFFD'));
}

/**
 * Tells from the text of a file, and of those that it imports, whether the host's loader would fail on it or
 * change its meaning. A failure halfway could not be made good: a second try would run the file twice.
 */
export class HostLimits {
  /** The ES modules that the files seen so far may `require`. */
  readonly requiredModules: Set<string> = new Set();
  readonly #resolver: Resolver;
  /** Hooks on `import` may read and resolve anything, so less is ruled out. */
  readonly #hasHooks: boolean;
  readonly #verdicts = new Map<string, boolean>();
  readonly #allowedImports = new Set<string>();
  readonly #requireHooks = new Map<string, boolean>();

  constructor(resolver: Resolver, hasHooks: boolean) {
    this.#resolver = resolver;
    this.#hasHooks = hasHooks;
  }

  allows(file: string): boolean {
    const known = this.#verdicts.get(file);
    if (known !== undefined) return known;
    const importers = new Map<string, string | undefined>([[file, undefined]]);
    for (const each of importers.keys()) {
      const verdict = this.#verdicts.get(each);
      const imports = verdict === undefined ? this.#importsIfAllowed(each) : verdict && [];
      if (imports) {
        for (const next of imports) if (!importers.has(next)) importers.set(next, each);
        continue;
      }
      let blocked: string | undefined = each;
      // What the host imports itself stays with its loader, or there would be two of each class.
      for (; blocked && !this.#isHosts(blocked); blocked = importers.get(blocked))
        this.#verdicts.set(blocked, false);
      if (!blocked) return false;
    }
    for (const each of importers.keys()) if (!this.#verdicts.has(each)) this.#verdicts.set(each, true);
    return true;
  }

  /** Whether the host reads this file through a hook on `require`, which Node's `import` would go around. */
  needsRequire(file: string): boolean {
    const extension = path.extname(file);
    let hasHook = this.#requireHooks.get(extension);
    if (hasHook === undefined) this.#requireHooks.set(extension, (hasHook = hasRequireHook(file)));
    if (!hasHook || !this.#hasHooks) return hasHook;
    return (
      extension === '.cts' ||
      (extension !== '.mts' && this.#resolver.projects.packageTypeOf(file) !== 'module')
    );
  }

  #isHosts(file: string): boolean {
    return this.#canRead(file) && hostPathOf(file) !== undefined;
  }

  #canRead(file: string): boolean {
    return this.#hasHooks || nodeCanRead(file) || this.needsRequire(file);
  }

  /** The files that the host would load along with this one, or `false` if it is not to get this one. */
  #importsIfAllowed(file: string): string[] | false {
    if (!this.#canRead(file)) return false;
    if (!isSourceFile(file) || this.#isPlainPackage(file)) return [];
    try {
      const text = readSource(file);
      if (!this.#hasHooks && !this.needsRequire(file) && this.#needsCompiler(file, text)) return false;
      if (losesLetters(file, text)) return false;
      if (this.#isLikeThoseBefore(file, text)) return [];
      const imports: string[] = [];
      const { mentions, exportsThen } = mentionsInText(text, file.endsWith('x'));
      // Node's `import()` would call it, and never give the other exports.
      if (exportsThen) return false;
      for (const mention of mentions) {
        const target = this.#follow(mention, file);
        if (target === false) return false;
        if (target) imports.push(target);
      }
      return imports;
    } catch {
      // The import tells why a file or its config cannot be read, and a bundled host has no lexer.
      return [];
    }
  }

  /**
   * A short cut, as lexing would add a fifth to Node's own cost of an import: most files call no `require` or
   * `import()`, and import only what has been allowed. The patterns find too much, and any doubt goes to the lexer.
   */
  #isLikeThoseBefore(file: string, text: string): boolean {
    if (/require|import\s*[(/]|from\s*\/|(?<!\.)\bthen\b/.test(text)) return false;
    for (const [, specifier] of text.matchAll(/(?:from|import)\s*['"]([^'"]*)/g)) {
      const question = `${path.dirname(file)}\0${specifier}`;
      if (!isTypeScript(file) && this.#allowedImports.has(question)) continue;
      const target = this.#follow({ specifier: specifier!, how: 'import' }, file);
      if (target === false || (target !== undefined && !this.#verdicts.get(target))) return false;
      if (!isTypeScript(file)) this.#allowedImports.add(question);
    }
    return true;
  }

  /** A published package is made for Node, unless it counts on what only plugwell would find for it. */
  #isPlainPackage(file: string): boolean {
    if (!isInstalled(file) || isTypeScript(file) || this.#resolver.lookup?.searchPaths.length) return false;
    return this.#resolver.nodeFileOf('plugwell/decorators', file, 'import') !== undefined;
  }

  #needsCompiler(file: string, text: string): boolean {
    if (hasToken(text, /(?<![\w'"/])@/g)) return true;
    if (!isTypeScript(file)) return false;
    const { projects } = this.#resolver;
    if (
      !definesFields({ file, text, format: 'module', options: projects.of(file)?.options }) &&
      hasToken(text, /\bclass\b/g)
    )
      return true;
    if (!file.endsWith('.ts')) return !file.endsWith('.mts');
    const type = projects.packageTypeOf(file);
    if (type !== undefined) return type !== 'module';
    // With no "type", tsc makes CommonJS of it, and Node an ES module, with a warning. Node gets it only where
    // the two would load different copies of a package.
    return !this.#needsImportConditions(file, text) || hasToken(text, /\b(__dirname|__filename|require)\b/g);
  }

  #needsImportConditions(file: string, text: string): boolean {
    return mentionsInText(text).mentions.some(({ specifier, isCall }) => {
      if (isCall || isPathLike(specifier) || packageNameOf(specifier) === 'plugwell') return false;
      return (
        this.#resolver.nodeFileOf(specifier, file, 'import') !==
          this.#resolver.nodeFileOf(specifier, file, 'require') &&
        this.#resolver.nodeFileOf(specifier, file, 'import') !== undefined
      );
    });
  }

  /** The file to look at next, if any, or `false` if the host would not get what plugwell does. */
  #follow(
    { specifier, how: written, isCall, hasAttributes }: Mention,
    file: string,
  ): string | false | undefined {
    if (isBuiltin(specifier)) return undefined;
    const how = !isCall && this.needsRequire(file) ? 'require' : written;
    const resolver = this.#resolver;
    const name = isPathLike(specifier) ? undefined : packageNameOf(specifier);
    const nodes = resolver.nodeFileOf(specifier, file, how);
    if (nodes && how === 'require' && this.#isEsModule(nodes)) this.requiredModules.add(nodes);
    if (nodes && name && (name === 'plugwell' || resolver.lookup?.shared.includes(name))) return undefined;
    const target = resolver.fileOf(specifier, file, how);
    // Node would open a FIFO, and wait for ever.
    if (!target)
      return resolver.candidatesOf(specifier, file, how).some((each) => statOf(each)?.isFIFO())
        ? false
        : undefined;
    const next = name && isInstalled(target) && !isTypeScript(target) ? undefined : target;
    if (this.#hasHooks && how === 'import')
      return !nodes && name && this.#isOnlyOurs(name, file) ? false : next;
    if (how === 'import' && target.endsWith('.json') && !hasAttributes) return false;
    if (nodes === undefined || (how === 'require' && !nodeCanRead(target) && !hasRequireHook(target)))
      return false;
    // Under --preserve-symlinks, `require` names a file by its link.
    const isSame = mayIgnoreCase
      ? nodePathOf(nodes) === (hostPathOf(target) ?? target)
      : nodes === target || nodePathOf(nodes) === target;
    return isSame && next;
  }

  #isEsModule(file: string): boolean {
    return (
      file.endsWith('.mjs') ||
      (file.endsWith('.js') && this.#resolver.projects.packageTypeOf(file) === 'module')
    );
  }

  /** Whether a package that Node does not find was found by a way that no hook knows. */
  #isOnlyOurs(name: string, file: string): boolean {
    const { lookup, projects } = this.#resolver;
    if (name === 'plugwell' || lookup?.shared.includes(name)) return true;
    return Boolean(lookup?.searchPaths.length) && !name.startsWith('#') && !projects.of(file)?.options.paths;
  }
}
