import { describePlug, discover } from 'plugwell';
import { Exporter, type Row } from './contracts.js';

const rows: Row[] = [
  { item: 'Bolts, M6', count: 120 },
  { item: 'Hinges', count: 8 },
];

await using container = await discover({ root: import.meta.dirname });

console.log('Plugs');
for (const { displayName, description } of container.plugs(Exporter)) {
  console.log(description ? `  ${displayName}: ${description}` : `  ${displayName}`);
}

for (const exporter of container.resolveAll(Exporter)) {
  console.log(`\n${describePlug(exporter).displayName}`);
  console.log(exporter.render(rows));
}
