import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { dynamicImportName, type Compiler, type Format } from './compiler.js';
import { EsModule, type Registration } from './es-module.js';
import type { Projects } from './projects.js';
import { SourceError, parseJson } from '../files/read-source.js';
import { mapStackTraces, sourcePosition } from './stack-traces.js';

/** How a module reaches other modules. */
export interface ModuleAccess {
  import(specifier: string): Promise<unknown>;
  require(specifier: string): unknown;
  resolve(specifier: string, how: 'import' | 'require'): string;
  /** Whether only `import` reaches the host's own modules, as under vitest. */
  readonly needsImport?: boolean;
}

/** A CommonJS or JSON module. */
export interface Script {
  readonly module: { exports: unknown };
  execute(): void;
}

/** Compiles a file into a module that has not run yet. */
export function instantiate(
  file: string,
  text: string,
  projects: Projects,
  compile: Compiler,
  access: ModuleAccess,
): EsModule | Script {
  if (file.endsWith('.json')) return { module: { exports: parseJson(text, file) }, execute: () => {} };

  const toFunction = (format: Format, parameters: string[]): Function => {
    const { code, map } = compile(file, text, format, projects.of(file)?.options);
    mapStackTraces(file, map);
    try {
      return compileFunction(code, parameters, { filename: file });
    } catch (error) {
      const line = Number(/:(\d+)\n/.exec(String((error as Error).stack))?.[1] ?? 1);
      throw new SourceError(
        (error as Error).message,
        file,
        sourcePosition(file, line, 2 ** 20)?.split(':')[0] ?? '1',
      );
    }
  };
  const asModule = (): EsModule => esModule(toFunction('module', ['System']), file, access);
  const asScript = (): Script => script(toFunction('commonjs', scriptParameters), file, access);

  if (/\.m[jt]s$/.test(file)) return asModule();
  if (/\.c[jt]s$/.test(file)) return asScript();
  if (projects.packageTypeOf(file) === 'module') return asModule();
  if (access.needsImport && isPlainEsModule(text)) return asModule();
  try {
    return asScript();
  } catch (error) {
    // Only a module may use top-level await or import.meta.
    if (!/\bawait\b|import\.meta/.test(text)) throw error;
    return asModule();
  }
}

function isPlainEsModule(text: string): boolean {
  const commonJs = /\brequire\s*[(.]|\bmodule\.exports\b|\b__(dir|file)name\b|\bexport\s*=/;
  return /(^|[\s;])(import|export)[\s{*]/.test(text) && !commonJs.test(text);
}

function esModule(body: Function, file: string, access: ModuleAccess): EsModule {
  let registration: Registration | undefined;
  body({ register: (...given: Registration) => (registration = given) });
  const url = pathToFileURL(file).href;
  const resolve = (specifier: string): string => {
    if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, url).href;
    const resolved = access.resolve(specifier, 'import');
    return path.isAbsolute(resolved) ? pathToFileURL(resolved).href : resolved;
  };
  return new EsModule(registration!, {
    meta: { url, filename: file, dirname: path.dirname(file), resolve },
    import: access.import,
  });
}

const scriptParameters = ['exports', 'require', 'module', '__filename', '__dirname', dynamicImportName];

function script(body: Function, file: string, access: ModuleAccess): Script {
  const { cache, main, extensions } = createRequire(file);
  const resolve = (specifier: string): string => access.resolve(specifier, 'require');
  const require = Object.assign((specifier: string) => access.require(specifier), {
    resolve,
    cache,
    main,
    extensions,
  });
  const module = { exports: {}, id: file, filename: file, path: path.dirname(file), require };
  return {
    module,
    execute: () =>
      body.call(module.exports, module.exports, require, module, file, module.path, access.import),
  };
}
