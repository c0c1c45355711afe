import { discover, value } from 'plugwell';
import { isolate } from 'plugwell/isolation';
import { Exporter, Logger } from './contracts.js';
import { quiet, render } from './show.js';

for (const mode of ['process', 'worker']) {
  const domain = await isolate({ ...quiet, mode, paths: ['community'], provide: [value(Logger, console)], data: { locale: 'en' } });
  console.log(mode, domain.plugs(Exporter).map((each) => each.id).join());
  const words = await domain.resolve(Exporter);
  console.log(await words.render(['tea']));
  await words.render([Symbol('tea')]).catch((error) => console.log(error.code));
  if (mode === 'worker') {
    await words.render([]).catch((error) => console.log(error.code, error.id));
    await domain.restart();
  }
  await render(await discover({ modules: await domain.proxies(Exporter) }));
  await domain.dispose();
}
