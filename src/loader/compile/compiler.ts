import { isTypeScript } from '../../files/paths.js';
import { readExactSource } from '../../files/read-source.js';
import { commonJsNames, parametersOf, type ModuleCode, type ModuleRecord } from '../module-record.js';
import type { Projects } from '../projects.js';
import type { Resolver } from '../resolver.js';
import { mapStackTraces } from '../stack-traces.js';
import { CodeCache } from './code-cache.js';
import { compile, compileInBackground } from './compile.js';
import { decoration } from './decoration.js';
import { withoutTypeImports } from './metadata-imports.js';
import { isPlain, requestFor } from './request.js';
import type { Compile, Compiled, CompileRequest } from './request.js';
import { toFunction } from './to-function.js';

export interface CompilerSetup {
  /** An absolute folder. Without it, nothing is kept on disk. */
  readonly cacheDir?: string;
  /** Writing waits for this: a config file is compiled before it can say where the cache lies. */
  readonly mayWrite?: Promise<boolean>;
  /** Compiles elsewhere, for a domain, which may not load a native addon. */
  readonly compile?: Compile;
}

export interface CodeRequest {
  /** For a module that is no file. */
  readonly text?: string;
  /** Whether a file that may be either should be an ES module, as under vitest. */
  readonly prefersModule: boolean;
}

/** After so many files in a row that the cache lacked, the next ones are compiled ahead. */
const missesOfColdCache = 2;

/** Gives the function of a source file: from the cache, or else by compiling it. */
export class Compiler {
  readonly #cache: CodeCache | undefined;
  readonly #compile: Compile;
  readonly #mayWrite: Promise<boolean> | undefined;
  /** What `prepare` has compiled and `codeOf` has not yet taken. */
  readonly #prepared = new Map<string, { request: CompileRequest; compiled: Compiled }>();
  #missesInARow = 0;

  constructor(setup: CompilerSetup = {}) {
    this.#cache = setup.cacheDir === undefined ? undefined : new CodeCache(setup.cacheDir);
    this.#compile = setup.compile ?? compile;
    this.#mayWrite = setup.mayWrite;
  }

  /** Throws a `SourceError` for a fault in the file's text. */
  codeOf(file: string, { text, prefersModule }: CodeRequest, resolver: Resolver): ModuleCode {
    const { projects } = resolver;
    const request = requestFor(file, text ?? readExactSource(file), projects, prefersModule);
    const { compiled, body } = this.#functionOf(request);
    const { record, takesDecoration } = compiled;
    mapStackTraces(file, compiled.positions);
    const hasMetadata = record.format === 'commonjs' && compiled.code.includes('_ts_metadata(');
    if (!takesDecoration && !hasMetadata) return { record, run: body };

    const recordOf = this.#recordsAsModules(request, projects);
    return {
      record,
      run(this: unknown, ...given: unknown[]): unknown {
        const values = parametersOf[record.format].map((_, index) => given[index]);
        const at = commonJsNames.indexOf('require');
        if (hasMetadata)
          values[at] = withoutTypeImports(values[at] as NodeJS.Require, file, resolver, recordOf);
        return body.call(this, ...values, decoration);
      },
    };
  }

  /**
   * While the cache is cold, compiles a file in Node's thread pool so that `codeOf` finds it ready. It never
   * rejects: `codeOf` meets the same fault, and explains it.
   */
  prepare(file: string, asked: CodeRequest, projects: Projects): Promise<void> | undefined {
    if (this.#missesInARow < missesOfColdCache || this.#compile !== compile || isPlain(file))
      return undefined;
    // A worker may be terminated at any time, and must leave no work in the pool then.
    if (!process.getBuiltinModule('node:worker_threads').isMainThread) return undefined;
    const work = async (): Promise<void> => {
      const request = requestFor(file, asked.text ?? readExactSource(file), projects, asked.prefersModule);
      if (this.#cache?.read(request)) return;
      this.#prepared.set(file, { request, compiled: await compileInBackground(request) });
    };
    return work().catch(() => {});
  }

  #functionOf(request: CompileRequest): { compiled: Compiled; body: Function } {
    const { file } = request;
    const prepared = this.#prepared.get(file);
    this.#prepared.delete(file);
    const isPrepared = prepared !== undefined && isSame(prepared.request, request);
    const known = isPrepared ? undefined : this.#cache?.read(request);
    this.#missesInARow = known ? 0 : this.#missesInARow + 1;
    if (known) {
      const { compiled, cachedData } = known;
      return { compiled, body: toFunction(file, compiled, { cachedData }) };
    }

    const compiled = isPrepared ? prepared.compiled : this.#compile(request);
    const body = toFunction(file, compiled, { produceCachedData: this.#cache !== undefined });
    const entry = { compiled, cachedData: body.cachedData };
    delete body.cachedData;
    if (this.#mayWrite) void this.#mayWrite.then((may) => may && this.#cache?.write(request, entry));
    else this.#cache?.write(request, entry);
    return { compiled, body };
  }

  #recordsAsModules(own: CompileRequest, projects: Projects): (file: string) => ModuleRecord | undefined {
    const records = new Map<string, ModuleRecord | undefined>();
    const read = (file: string): ModuleRecord | undefined => {
      if (!isTypeScript(file)) return undefined;
      try {
        const request = file === own.file ? own : requestFor(file, readExactSource(file), projects, true);
        return this.#functionOf({ ...request, format: 'module' }).compiled.record;
      } catch {
        return undefined;
      }
    };
    return (file) => (records.has(file) ? records : records.set(file, read(file))).get(file);
  }
}

function isSame(a: CompileRequest, b: CompileRequest): boolean {
  return (
    a.text === b.text && a.format === b.format && JSON.stringify(a.options) === JSON.stringify(b.options)
  );
}
