import { stripVTControlCharacters } from 'node:util';
import type { Options, Output, ParserConfig, Program, ReactConfig } from '@swc/core';
import { loadLibrary } from '../../files/libraries.js';
import { isTypeScript } from '../../files/paths.js';
import { SourceError } from '../../files/read-source.js';
import type { Format } from '../module-record.js';
import { definesFields, hasJsx, isPlain, type CompileRequest, type CompilerOptions } from './request.js';

/** Takes out types, JSX, legacy decorators and the syntax that Node 20 lacks. Throws a {@link SourceError}. */
export function transform(request: CompileRequest, format: Format): Output {
  const swc = loadLibrary('@swc/core');
  try {
    return swc.transformSync(request.text, swcOptions(request, format));
  } catch (error) {
    throw asSourceError(error, request.file);
  }
}

/** As {@link transform}, in Node's thread pool. It rejects with swc's own error. */
export function transformInBackground(request: CompileRequest, format: Format): Promise<Output> {
  return loadLibrary('@swc/core').transform(request.text, swcOptions(request, format));
}

/** Throws a {@link SourceError}. */
export function parse(file: string, text: string): Program {
  const swc = loadLibrary('@swc/core');
  try {
    const options = { ...parserFor(file), target: 'esnext', isModule: isTypeScript(file) || 'unknown' };
    return swc.parseSync(text, options as ParserConfig);
  } catch (error) {
    throw asSourceError(error, file);
  }
}

function parserFor(file: string): ParserConfig {
  if (isTypeScript(file)) return { syntax: 'typescript', decorators: true, tsx: hasJsx(file) };
  return {
    syntax: 'ecmascript',
    decorators: true,
    decoratorsBeforeExport: true,
    autoAccessors: true,
    explicitResourceManagement: true,
    allowReturnOutsideFunction: true,
    jsx: hasJsx(file),
  };
}

function swcOptions(request: CompileRequest, format: Format): Options {
  const { file, options = {} } = request;
  const isCommonJs = format === 'commonjs' && !isPlain(file);
  return {
    filename: file,
    swcrc: false,
    configFile: false,
    sourceMaps: true,
    inputSourceMap: false,
    inlineSourcesContent: false,
    isModule: format === 'module' || isTypeScript(file) || 'unknown',
    // `nodenext` turns `import x = require()` into a call, as tsc does.
    module: isCommonJs
      ? { type: 'commonjs', ignoreDynamic: true, preserveImportMeta: true, strictMode: isTypeScript(file) }
      : { type: 'nodenext' },
    jsc: {
      target: 'es2023',
      keepClassNames: true,
      parser: parserFor(file),
      experimental: { keepImportAttributes: true },
      transform: {
        // Standard decorators are lowered before swc sees the file.
        legacyDecorator: true,
        decoratorMetadata: Boolean(options.experimentalDecorators && options.emitDecoratorMetadata),
        useDefineForClassFields: definesFields(request),
        verbatimModuleSyntax: options.verbatimModuleSyntax,
        react: hasJsx(file) ? jsxOptions(options) : undefined,
      },
    },
  };
}

function jsxOptions({ jsx, jsxFactory, jsxFragmentFactory, jsxImportSource }: CompilerOptions): ReactConfig {
  const isClassic = jsx === 'react' || (jsxFactory !== undefined && !jsx?.startsWith('react-jsx'));
  if (isClassic) return { runtime: 'classic', pragma: jsxFactory, pragmaFrag: jsxFragmentFactory };
  return { runtime: 'automatic', importSource: jsxImportSource };
}

function asSourceError(error: unknown, file: string): unknown {
  const report = stripVTControlCharacters(String((error as Error).message ?? error));
  const problem = /^\s*[x×] (.*)/m.exec(report)?.[1];
  return problem ? new SourceError(problem, file, positionIn(report)) : error;
}

/** swc reports a place only as a drawing: numbered lines, with carets under the fault. */
function positionIn(report: string): string {
  const marked = /^ *(\d+) [|│] .*\n *[:·] ([^\n^─]*)[\^─]/m.exec(report);
  return marked ? `${marked[1]}:${marked[2]!.length + 1}` : (/(\d+:\d+)\]/.exec(report)?.[1] ?? '1');
}
