import { compileFunction, type CompileFunctionOptions } from 'node:vm';
import { SourceError } from '../../files/read-source.js';
import { contextExtensions } from '../../files/sandbox.js';
import { parametersOf } from '../module-record.js';
import { decorationName } from './decoration.js';
import { locator } from './positions.js';
import type { Compiled } from './request.js';

/** Has V8 compile the code, and runs none of it. Throws a {@link SourceError} for syntax that this Node lacks. */
export function toFunction(
  file: string,
  { code, record, positions, takesDecoration }: Compiled,
  options: Pick<CompileFunctionOptions, 'cachedData' | 'produceCachedData'>,
): ReturnType<typeof compileFunction> {
  const parameters = [...parametersOf[record.format], ...(takesDecoration ? [decorationName] : [])];
  try {
    return compileFunction(code, parameters, { filename: file, contextExtensions, ...options });
  } catch (error) {
    const line = Number(/:(\d+)\n/.exec(String((error as Error).stack))?.[1] ?? 1);
    const position = locator(JSON.parse(positions))(line, 2 ** 20);
    throw new SourceError((error as Error).message, file, position?.split(':')[0] ?? '1');
  }
}
