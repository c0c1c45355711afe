import { describePlug } from 'plugwell';
import { expect, it } from 'vitest';
import { inEveryMode } from '../support/hosts.js';
import { faultsOf, idsOf } from '../support/plugs.js';

const files = `
  events.push('files');
  export class Files {
    opened = 0;
    constructor(clock) { this.clock = clock; }
    open(path) { return 'opened ' + path + ' ' + ++this.opened; }
    close() { return 'closed ' + this.opened; }
    hidden() {}
  }
  Service({ inject: [Clock], version: '1.0.0' })(Files);
  Plug('command', { metadata: { keys: 'O' }, order: -1 })(Files.prototype, 'open');
  PlugDisplayName('Open')(Files.prototype, 'open');
  PlugDescription('Opens a file')(Files.prototype, 'open');
  Plug(['command', Secret], { id: 'close' })(Files.prototype, 'close');
  Plug('command')(Files.prototype, 'hidden');`;

const clock = `events.push('clock'); export default Service(Clock)(class {});`;

const edit = `
  events.push('edit');
  class Base { undo() { return 'undo'; } }
  Plug('command')(Base.prototype, 'undo');
  export default Service({ id: 'edit' })(class extends Base {});`;

inEveryMode((open, mode) => {
  it('lists marked methods in order, and hands each out bound to the one instance of its class', async () => {
    const { container, events, Secret } = await open({ files, clock, edit }, () => ({
      disabled: ['plugins/files#Files.hidden'],
    }));
    expect(idsOf(container.plugs('command'))).toEqual(['plugins/files#Files.open', 'close', 'edit.undo']);
    expect(container.plugs('command')[0]).toMatchObject({ file: 'plugins/files.js', version: '1.0.0' });
    if (mode !== 'eager') expect(events).toEqual([]);

    const command = await container.resolveAsync('command', {
      where: ({ metadata }) => metadata.keys === 'O',
    });
    expect(command('a')).toBe('opened a 1');
    expect((await container.resolveAsync(Secret))()).toBe('closed 1');
    expect(describePlug(command)).toEqual({
      displayName: 'Open',
      description: 'Opens a file',
      metadata: { keys: 'O' },
    });
    if (mode !== 'eager') expect(events.toSorted()).toEqual(['clock', 'files']);
    expect(faultsOf(container)).toEqual([]);
  });

  it('wraps methods with a method, and gives each scope the method of its own instance', async () => {
    const { container } = await open({
      counter: `export class Counter { count = 0; next() { return ++this.count; } }
        Service({ lifetime: 'scoped' })(Counter);
        Plug('command')(Counter.prototype, 'next');`,
      quoted: `export class Quoted {
          constructor(inner) { this.inner = inner; }
          onStart() { this.mark = '"'; }
          run() { return this.mark + this.inner() + this.mark; }
        }
        Service({ inject: [wrapped('command')] })(Quoted);
        Plug('command')(Quoted.prototype, 'run');`,
    });
    const [one, other] = [container.createScope(), container.createScope()];
    const answers = [];
    for (const scope of [one, one, other]) answers.push((await scope.resolveAsync('command'))());
    expect(answers).toEqual(['"1"', '"2"', '"1"']);
    expect(describePlug(await one.resolveAsync('command')).displayName).toBe('next');
    expect(faultsOf(container)).toEqual([]);
  });
});
