import fc from 'fast-check';
import { discover } from 'plugwell';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { programs, whole } from './random-classes.js';

// RUNS=5000 SEED=7 npx vitest run test/compilers/like-tsc.test.ts
const numRuns = Number(process.env['RUNS'] ?? 40);
const seed = Number(process.env['SEED'] ?? 1);

function logged() {
  const log = [];
  globalThis.say = (value) => void log.push(JSON.stringify(value));
  return log;
}

function underTsc(text, options) {
  const { options: compilerOptions } = ts.convertCompilerOptionsFromJson(
    { ...options, module: 'commonjs' },
    '.',
  );
  const { outputText } = ts.transpileModule(text, { compilerOptions });
  const log = logged();
  try {
    new Function('exports', outputText)({});
  } catch (error) {
    log.push(`threw ${error.name}`);
  }
  return log;
}

async function underPlugwell(app, text, { format, options }) {
  const file = format === 'module' ? 'main.mts' : 'main.cts';
  app.write({ 'tsconfig.json': { compilerOptions: options }, [file]: text });
  const log = logged();
  const onDiagnostic = ({ code, cause }) => code === 'IMPORT_FAILED' && log.push(`threw ${cause.name}`);
  await discover({ root: app.root, paths: [file], reloadable: true, cacheDir: false, onDiagnostic });
  return log;
}

test.each(['standard', 'legacy'])(
  'random classes with %s decorators do what they do when tsc compiles them',
  async (style) => {
    const app = project();
    const property = fc.asyncProperty(programs(style), async (program) => {
      const text = whole(style, program.source);
      const wanted = underTsc(text, program.options);
      // tsc's own output fails on some programs, such as a private static of a class that was replaced.
      fc.pre(!wanted.at(-1).startsWith('threw'));
      expect(await underPlugwell(app, text, program)).toEqual(wanted);
    });
    await fc.assert(property, { numRuns, seed });
  },
  numRuns * 3000,
);
