import { discover, type Diagnostic } from 'plugwell';
import { isolate } from 'plugwell/isolation';
import { say, sayLines } from '../shared/say.js';
import { serve } from '../shared/serve.js';
import { api } from './api.js';
import { Filter } from './contracts.js';
import { Easel } from './easel.js';
import { paintLandscape } from './landscape.js';
import { Tools } from './tools.js';

const root = import.meta.dirname;
const onDiagnostic = ({ message }: Diagnostic) => sayLines(message);

// Filters from elsewhere run in a process of their own, which comes back however often they end it.
await using domain = await isolate({
  root,
  paths: ['community'],
  contracts: [Filter],
  timeout: 3000,
  autoRestart: { maxCrashes: Infinity, maxDelay: 100 },
  onDiagnostic,
});

await using container = await discover({
  root,
  paths: ['filters'],
  modules: await domain.proxies(Filter),
  contracts: [Filter],
  lazy: true,
  onDiagnostic,
});

const tools = new Tools(container, domain);
const names = tools.list().map((tool) => tool.displayName);
say(`Tools: ${names.join(', ')}`);

const easel = new Easel('landscape.png', await paintLandscape());
await serve(root, api(easel, tools), 3002);
