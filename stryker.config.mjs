// Mutation testing, run by hand. docs/architecture.md has the command and the scores.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';

/** `FOLDER` is `container` or `plan`. `SAMPLE=0.1` mutates a tenth of the lines, which `SEED` picks. */
const { FOLDER = 'container', SAMPLE = '1', SEED = '1' } = process.env;

const files = readdirSync(`src/${FOLDER}`, { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `src/${FOLDER}/${name.replaceAll('\\', '/')}`);

/** A sample has no mutant that spans lines, such as an emptied function. */
function sampleOf(file) {
  return readFileSync(file, 'utf8')
    .split('\n')
    .map((_, at) => `${file}:${at + 1}-${at + 1}`)
    .filter(
      (line) => createHash('sha1').update(`${SEED} ${line}`).digest().readUInt16BE() < SAMPLE * 2 ** 16,
    );
}

export default {
  mutate: Number(SAMPLE) < 1 ? files.flatMap(sampleOf) : files,
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation.config.ts', related: false },
  coverageAnalysis: 'perTest',
  ignorePatterns: ['/*', '!/src', '!/decorators', '!/test', '!/package.json', '!/tsconfig.json'],
  disableTypeChecks: false,
  // Nothing in it needs rewriting for the sandbox, which would take a TypeScript beside Stryker.
  tsconfigFile: '',

  reporters: ['clear-text'],
  clearTextReporter: { reportTests: false, logTests: false },
};
