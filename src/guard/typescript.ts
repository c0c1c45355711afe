import { createRequire } from 'node:module';
import path from 'node:path';
import type TS from 'typescript';
import { codeOf } from '../files/error-code.js';
import { inputError } from './input-error.js';

/** The project's own compiler. Importing this file loads it, or throws. */
export const ts: typeof TS = loadTypeScript();

function loadTypeScript(): typeof TS {
  const main = installed('typescript');
  if (main && hasApi(main)) return main;
  // TypeScript 7 has another API. Projects that use it install version 6 under this name.
  const beside = installed('@typescript/typescript6');
  if (beside && hasApi(beside)) return beside;

  const need = 'The contract guard needs the compiler API of TypeScript 5 or 6';
  if (!main) throw inputError(`${need}, and none is installed.`, 'Run: npm install --save-dev typescript@6');
  throw inputError(
    `${need}, and this project has TypeScript ${main.version}.`,
    'Install 6 beside it: npm install --save-dev @typescript/typescript6',
  );
}

function hasApi(compiler: typeof TS): boolean {
  return typeof compiler.createProgram === 'function' && Number.parseInt(compiler.version) >= 5;
}

function installed(name: string): typeof TS | undefined {
  for (const from of [path.resolve('package.json'), import.meta.url]) {
    try {
      return createRequire(from)(name) as typeof TS;
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return undefined;
}
