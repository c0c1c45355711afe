import { types } from 'node:util';
import type { Output } from '@swc/core';
import { SourceError } from '../../files/read-source.js';
import type { Format } from '../module-record.js';
import { toFunctionBody } from '../transform/function-body.js';
import { checkDepth, checkSize, tooDeep } from './limits.js';
import { lower, type Lowered } from './lower.js';
import { locator, type Positions } from './positions.js';
import { isPlain, type Compiled, type CompileRequest } from './request.js';
import { transform, transformInBackground } from './swc.js';

export type { Compile, Compiled, CompileRequest } from './request.js';

/** The script that holds the compiler. Its text names every other chunk that it needs by a hash of that one. */
export const compilerUrl: string | undefined = import.meta.url;

/**
 * Turns a file into the body of a function: decorators are lowered, swc makes JavaScript, and its imports and
 * exports are rewritten. It reads no file. Throws a {@link SourceError} for a fault in the text.
 */
export function compile(request: CompileRequest): Compiled {
  const { file, text, format } = request;
  // Node or our parser may lack these. All other JavaScript runs as it is.
  const mayNeedSwc = (): boolean => /@|\b(?:accessor|assert|using)\b/.test(text);
  if (!isPlain(file)) return compileLowered(checkAndLower(request));
  try {
    const { code, record, shifts } = guardDepth(file, () => toFunctionBody(text, file, parseAs(format)));
    // The parser knows syntax that this Node may not.
    if (text.includes('using')) void new Function(code);
    const positions = JSON.stringify({ body: shifts, lowering: [] } satisfies Positions);
    return { code, record, positions, takesDecoration: false };
  } catch (error) {
    if (!mayNeedSwc()) throw error;
    return compileLowered(checkAndLower(request));
  }
}

/** As {@link compile} for a file that needs swc, which runs in Node's thread pool. Its errors are not explained. */
export async function compileInBackground(request: CompileRequest): Promise<Compiled> {
  const lowered = checkAndLower(request);
  return compileLowered(lowered, await transformInBackground(lowered.request, firstFormat(request)));
}

function checkAndLower(request: CompileRequest): Lowered {
  checkSize(request.file, request.text);
  checkDepth(request.file, request.text);
  return guardDepth(request.file, () => lower(request));
}

function firstFormat({ format }: CompileRequest): Format {
  return format.startsWith('module') ? 'module' : 'commonjs';
}

function parseAs(format: CompileRequest['format']): Format | 'detect' {
  return format === 'module' || format === 'commonjs' ? format : 'detect';
}

function compileLowered(lowered: Lowered, output?: Output): Compiled {
  const { file, format } = lowered.request;
  const first = firstFormat(lowered.request);
  if (format === first || isPlain(file)) return compileAs(first, lowered, output);
  let compiled: Compiled;
  try {
    compiled = compileAs(first, lowered, output);
  } catch (error) {
    // Only a module may use top-level await or import.meta, and only CommonJS `export =`.
    if (!(error instanceof SourceError)) throw error;
    return compileAs(first === 'module' ? 'commonjs' : 'module', lowered);
  }
  const { hasModuleSyntax, usesCommonJs } = compiled.record;
  if (first === 'commonjs' || (hasModuleSyntax && !usesCommonJs)) return compiled;
  try {
    return compileAs('commonjs', lowered);
  } catch {
    return compiled;
  }
}

function compileAs(format: Format, lowered: Lowered, given?: Output): Compiled {
  const { request, shifts: lowering, takesDecoration } = lowered;
  const { file } = request;
  const { code: js, map } = given ?? inSource({ body: [], lowering }, file, () => transform(request, format));
  const { code, record, shifts } = guardDepth(file, () =>
    inSource({ body: [], map, lowering }, file, () =>
      toFunctionBody(js, file, isPlain(file) ? parseAs(request.format) : format),
    ),
  );
  const positions = JSON.stringify({ body: shifts, map, lowering } satisfies Positions);
  return { code, record, positions, takesDecoration };
}

/** Gives the error of a later step its position in the source. */
function inSource<T>(positions: Positions, file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const [line = 1, column = 1] = error.position.split(':').map(Number);
    throw new SourceError(error.message, file, locator(positions)(line, column) ?? '1');
  }
}

/** A step that is written in JavaScript can overflow its stack, which is safe. */
function guardDepth<T>(file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw types.isNativeError(error) && error.name === 'RangeError' ? tooDeep(file, '1') : error;
  }
}
