import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export interface Adder {
  add(a: number, b: number): number;
}

/** Writes plugins/ with one plug, of the token `'adder'`. */
export function writeAdder(root: string): void {
  mkdirSync(path.join(root, 'plugins'));
  writeFileSync(
    path.join(root, 'plugins/adder.js'),
    `import { Plug } from 'plugwell/decorators';
export default Plug('adder')(class { add(a, b) { return a + b; } });`,
  );
}
