import { compileFunction } from 'node:vm';
import { readExactSource, SourceError } from '../files/read-source.js';
import { contextExtensions } from '../files/sandbox.js';
import { isTypeScript } from '../files/paths.js';
import { tryCall } from '../catalog/foreign.js';
import { compileWithSwc, type Compiled, type Compiler } from './compiler.js';
import { parametersOf, type Format, type ModuleCode } from './module-record.js';
import type { Projects } from './projects.js';
import { mapStackTraces, sourcePosition } from './stack-traces.js';

/** Compiles a file into a function. */
export function codeOf(
  file: string,
  { text = readExactSource(file), prefersModule }: { text?: string; prefersModule: boolean },
  projects: Projects,
  compile: Compiler = compileWithSwc,
): ModuleCode {
  const as = (format: Format): Compiled => compile(file, text, format, projects.of(file)?.options);
  const choose = (): Compiled => {
    if (/\.c[jt]s$/.test(file)) return as('commonjs');
    if (/\.m[jt]s$/.test(file) || projects.packageTypeOf(file) === 'module') return as('module');
    if (prefersModule || !isTypeScript(file)) {
      const tried = tryCall(() => as('module'));
      if (tried.ok && tried.value.record.hasModuleSyntax && !tried.value.record.usesCommonJs)
        return tried.value;
    }
    const tried = tryCall(() => as('commonjs'));
    return tried.ok ? tried.value : as('module');
  };
  const { code, map, record } = choose();
  mapStackTraces(file, map);
  try {
    const run = compileFunction(code, [...parametersOf[record.format]], {
      filename: file,
      contextExtensions,
    });
    return { record, run };
  } catch (error) {
    const line = Number(/:(\d+)\n/.exec(String((error as Error).stack))?.[1] ?? 1);
    const position = sourcePosition(file, line, 2 ** 20)?.split(':')[0] ?? '1';
    throw new SourceError((error as Error).message, file, position);
  }
}
