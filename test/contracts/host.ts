import { warmPlugwell } from '../cli/command.js';
import { project } from '../support/project.js';

// A small standard library is most of what keeps these tests quick.
export const tsconfig = {
  compilerOptions: { module: 'nodenext', target: 'es2022', lib: ['es2022'], types: [] },
};

export const imports = "import { contract } from 'plugwell/decorators';\n";

export const host = (files, options) => project({ 'tsconfig.json': tsconfig, ...files }, options);

export const contracts = (app, ...args) => warmPlugwell(app, 'contracts', ...args);

/** Records the `«old¦new»` files in their old form, then checks the new one. Gives the verdicts by id. */
export async function verdictsOn(files, options) {
  const side = (group) =>
    Object.fromEntries(
      Object.entries(files).map(([file, text]) => [
        file,
        typeof text === 'string' ? text.replaceAll(/«(.*?)¦(.*?)»/gs, group) : text,
      ]),
    );
  const app = host(side('$1'), options);
  const first = await contracts(app, 'snapshot');
  if (first.code !== 0) throw new Error(first.stderr);
  app.write(side('$2'));
  const { stdout, stderr } = await contracts(app, 'check', '--json');
  if (!stdout) throw new Error(stderr);
  return Object.fromEntries(JSON.parse(stdout).contracts.map((each) => [each.id, each]));
}
