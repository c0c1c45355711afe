import { startApp } from './app.js';
import { Route } from './contracts.js';

const app = await startApp(import.meta.dirname, { watch: true }, { port: Number(process.env.PORT ?? 3000) });

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, app.stop);

app.container.on('change', ({ added, removed, replaced }) => {
  for (const [verb, ids] of Object.entries({ Added: added, Removed: removed, Replaced: replaced })) {
    if (ids.length > 0) console.log(`${verb} ${ids.join(', ')}`);
  }
});

for (const { metadata, description } of app.container.plugs(Route)) {
  console.log(`${metadata.method} ${metadata.path}: ${description}`);
}
console.log('Edit a file in plugins/, and the next request gets the new version.');
console.log(`Listening on ${app.url}`);
