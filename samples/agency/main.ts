import path from 'node:path';
import { discover, value } from 'plugwell';
import { say, sayLines } from '../shared/say.js';
import { serve } from '../shared/serve.js';
import { api } from './api.js';
import { Branch, Command, Store } from './contracts.js';
import { FileStore } from './file-store.js';

const root = import.meta.dirname;

await using container = await discover({
  root,
  paths: ['plugins'],
  contracts: [Branch, Command],
  provide: [value(Store, new FileStore(path.join(root, 'data')))],
  watch: true,
  onDiagnostic: ({ message }) => sayLines(message),
});

function sayBranches(): void {
  const names = container.plugs(Branch).map((plug) => plug.displayName);
  say(`Branches: ${names.join(', ')}`);
}
sayBranches();
container.on('change', sayBranches);

say('With the page open, copy samples/agency/extras/bookings.ts into samples/agency/plugins.');
await serve(root, api(container), 3001);
