import { startApp } from './app.js';
import { Route } from './contracts.js';

const app = await startApp(import.meta.dirname, {}, { port: Number(process.env.PORT ?? 3000) });

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, app.stop);

for (const { metadata, description } of app.container.plugs(Route)) {
  console.log(`${metadata.method} ${metadata.path}: ${description}`);
}
console.log(`Listening on ${app.url}`);
