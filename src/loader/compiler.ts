import { stripVTControlCharacters } from 'node:util';
import type { Options, ReactConfig } from '@swc/core';
import { loadLibrary } from '../files/libraries.js';
import { isTypeScript } from '../files/paths.js';
import type { Project } from './projects.js';
import { SourceError } from '../files/read-source.js';
import type { Format, FunctionBody } from './module-record.js';
import { toFunctionBody } from './transform/function-body.js';

export interface Compiled extends FunctionBody {
  /** A source map, as JSON. */
  readonly map: string;
}

/** Compiles a file as its tsconfig.json asks. Throws a {@link SourceError} on a syntax error. */
export type Compiler = (
  file: string,
  text: string,
  format: Format,
  tsconfig?: Project['options'],
) => Compiled;

export function compileWithSwc(
  file: string,
  text: string,
  format: Format,
  tsconfig?: Project['options'],
): Compiled {
  // With no tsconfig.json the style is the standard one, as with tsc, unless a parameter is decorated.
  const options = tsconfig ?? (/constructor\s*\([^)]*@\w/.test(text) ? legacyStyle : {});
  const swc = loadLibrary('@swc/core');
  try {
    const { code, map = '' } = swc.transformSync(
      text.replace(/^#!/, '//'),
      swcOptions(file, text, format, options),
    );
    return { ...toFunctionBody(code, file, format), map };
  } catch (error) {
    const report = stripVTControlCharacters(String((error as Error).message ?? error));
    const problem = /^\s*[x×] (.*)/m.exec(report)?.[1];
    if (!problem) throw error;
    throw new SourceError(problem, file, positionIn(report));
  }
}

const legacyStyle: Project['options'] = { experimentalDecorators: true, emitDecoratorMetadata: true };

function swcOptions(file: string, text: string, format: Format, options: Project['options']): Options {
  const legacyDecorator = options.experimentalDecorators ?? false;
  const hasJsx = file.endsWith('x');
  return {
    filename: file,
    swcrc: false,
    configFile: false,
    sourceMaps: true,
    inputSourceMap: false,
    inlineSourcesContent: false,
    isModule: format === 'module' || isTypeScript(file) || 'unknown',
    module:
      format === 'module'
        ? { type: 'es6' }
        : { type: 'commonjs', ignoreDynamic: true, preserveImportMeta: true, strictMode: isTypeScript(file) },
    jsc: {
      target: 'es2023',
      keepClassNames: true,
      experimental: { keepImportAttributes: true },
      parser: isTypeScript(file)
        ? { syntax: 'typescript', decorators: true, tsx: hasJsx }
        : {
            syntax: 'ecmascript',
            decorators: true,
            decoratorsBeforeExport: true,
            autoAccessors: true,
            explicitResourceManagement: true,
            allowReturnOutsideFunction: format === 'commonjs',
            jsx: hasJsx,
          },
      transform: {
        legacyDecorator,
        decoratorMetadata: legacyDecorator && options.emitDecoratorMetadata,
        decoratorVersion: legacyDecorator ? undefined : standardVersionFor(text),
        useDefineForClassFields:
          options.useDefineForClassFields ?? !/^es([356]|201\d|202[01])$/i.test(options.target ?? ''),
        verbatimModuleSyntax: options.verbatimModuleSyntax,
        react: hasJsx ? jsxOptions(options) : undefined,
      },
    },
  };
}

/** swc's helper for the 2023-11 version throws when a decorator reads or sets a `#private` field. */
function standardVersionFor(text: string): '2022-03' | '2023-11' {
  return /^[^*/\n]*@\w[^;{}]*\s#\w/m.test(text) ? '2022-03' : '2023-11';
}

function jsxOptions({
  jsx,
  jsxFactory,
  jsxFragmentFactory,
  jsxImportSource,
}: Project['options']): ReactConfig {
  const isClassic = jsx === 'react' || (jsxFactory !== undefined && !jsx?.startsWith('react-jsx'));
  if (isClassic) return { runtime: 'classic', pragma: jsxFactory, pragmaFrag: jsxFragmentFactory };
  return { runtime: 'automatic', importSource: jsxImportSource };
}

/** swc reports a place only as a drawing: numbered lines, with carets under the fault. */
function positionIn(report: string): string {
  const marked = /^\s*(\d+) [|│] .*\n\s*[:·] ([^\n^─]*)[\^─]/m.exec(report);
  return marked ? `${marked[1]}:${marked[2]!.length + 1}` : (/:(\d+:\d+)\]/.exec(report)?.[1] ?? '1');
}
