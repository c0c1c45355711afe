import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { warmPlugwell } from '../cli/command.js';
import { checkout, project } from '../support/project.js';

// Left and Right look alike once a minifier has taken their names.
const sources = {
  'tsconfig.json': { compilerOptions: { target: 'es2022', experimentalDecorators: true } },
  'contracts.ts': `import { contract } from 'plugwell';
    export interface Exporter { render(): string }
    export const Exporter = contract<Exporter>('reports.Exporter', { version: '1.0.0', members: ['render'] });
    export abstract class Left { abstract side: string }
    export abstract class Right { abstract side: string }`,
  'plugins/left.ts': `import { Service } from 'plugwell'; import { Left } from '../contracts.js';
    @Service([], { version: '2.1.0' }) export class Port extends Left { side = 'body of left'; }`,
  'plugins/right.ts': `import { Service } from 'plugwell'; import { Right } from '../contracts.js';
    @Service() export class Starboard extends Right { side = 'body of right'; }`,
  'plugins/csv.ts': `import { Plug, PlugDisplayName } from 'plugwell'; import { Exporter, Left } from '../contracts.js';
    @Plug(Exporter, { inject: [Left], requires: { 'plugins/left#Port': '^2.0.0' } }) @PlugDisplayName('<b>CSV</b>')
    export class Csv { constructor(private left: Left) {} render() { return 'body of csv, ' + this.left.side; } }`,
  'plugins/json.ts': `import { Plug } from 'plugwell'; import { Exporter } from '../contracts.js';
    @Plug(Exporter) export class JsonExporter { render() { return 'body of json'; } }`,
};

/** An app with a built catalog. plugwell is copied in, as bundlers treat a linked package as the app's own code. */
export async function builtApp(files) {
  const app = project({ ...sources, ...files });
  expect(await warmPlugwell(app, 'build', 'plugins')).toMatchObject({ code: 0, stderr: '' });
  app.remove('node_modules/plugwell');
  for (const each of ['package.json', 'dist'])
    cpSync(path.join(checkout, each), app.at('node_modules/plugwell', each), { recursive: true });
  app.link('../node_modules', path.join(checkout, 'node_modules'));
  return app;
}
