/** The files that `plugwell init` writes, by path. Outside a package of ES modules, their extensions say what they are. */
export function starterFiles(isModulePackage: boolean): { host: string; files: ReadonlyMap<string, string> } {
  const [ts, js] = isModulePackage ? ['ts', 'js'] : ['mts', 'mjs'];
  const host = `host.${js}`;
  const files = new Map([
    [`contracts.${ts}`, contracts],
    [`plugins/hello.${ts}`, plug(`../contracts.${js}`)],
    [host, main],
    ['plugwell.config.json', '{ "paths": ["plugins"] }\n'],
  ]);
  return { host, files };
}

const contracts = `import { contract } from 'plugwell/decorators';

export interface Greeter {
  greet(name: string): string;
}
export const Greeter = contract<Greeter>('app.Greeter', { members: ['greet'] });
`;

const plug = (
  contractsFile: string,
): string => `import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Greeter } from '${contractsFile}';

@Plug(Greeter)
@PlugDisplayName('English')
@PlugDescription('Greets in English')
export class Hello implements Greeter {
  greet(name: string): string {
    return \`Hello, \${name}!\`;
  }
}
`;

const main = `import { contract, describePlug, discover } from 'plugwell';

// Contracts with one id are the same contract. A host in TypeScript imports it instead.
const Greeter = contract('app.Greeter');

// With no source named, discover() reads plugwell.config.json.
const container = await discover({ root: import.meta.dirname });
for (const greeter of container.resolveAll(Greeter)) {
  console.log(\`\${describePlug(greeter).displayName}: \${greeter.greet('world')}\`);
}
await container.dispose();
`;
