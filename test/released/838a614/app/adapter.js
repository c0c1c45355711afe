import { discover } from 'plugwell';
import { inversifyAdapter } from 'plugwell/inversify';
import { tsyringeAdapter } from 'plugwell/tsyringe';
import { Container } from 'inversify';
import { container as tsyringe } from 'tsyringe';
import { Exporter } from './contracts.js';
import { quiet } from './show.js';

async function join(adapter, getAll, has) {
  const container = await discover({ ...quiet, adapter });
  console.log(getAll().map((each) => each.constructor.name).join());
  console.log(getAll()[0] === container.resolve(Exporter, { id: 'csv' }), container.resolve('database'));
  await container.dispose();
  console.log(has());
}

tsyringe.registerInstance('database', 'of tsyringe');
await join(tsyringeAdapter(tsyringe), () => tsyringe.resolveAll(Exporter), () => tsyringe.isRegistered(Exporter));

const inversify = new Container();
inversify.bind('database').toConstantValue('of inversify');
await join(inversifyAdapter(inversify), () => inversify.getAll(Exporter), () => inversify.isBound(Exporter));
