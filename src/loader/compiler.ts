import { compile } from './compile/compile.js';
import type { Compile, CompileRequest, Compiled } from './compile/request.js';
import type { Format } from './module-record.js';

export type { Compiled };

/** A {@link CompileRequest} as a list of arguments, as a domain sends it. */
export type Compiler = (
  file: string,
  text: string,
  format: Format,
  options?: CompileRequest['options'],
) => Compiled;

export function fromArguments(remote: Compiler | undefined): Compile | undefined {
  if (!remote) return undefined;
  return ({ file, text, format, options }) => {
    if (format === 'module' || format === 'commonjs') return remote(file, text, format, options);
    try {
      return remote(file, text, 'commonjs', options);
    } catch {
      return remote(file, text, 'module', options);
    }
  };
}

export const compileWithSwc: Compiler = (file, text, format, options) =>
  compile({ file, text, format, options });
