#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addBuild } from '../cli/build.js';
import { addCheck } from '../cli/check.js';
import { addContracts } from '../cli/contracts.js';
import { addGraph } from '../cli/graph/graph.js';
import { addInit } from '../cli/init.js';
import { addInstall, addUninstall } from '../cli/install.js';
import { addList } from '../cli/list.js';
import { run } from '../cli/run.js';
import { Terminal } from '../cli/terminal.js';
import { addWhy } from '../cli/why.js';

const { version } = createRequire(import.meta.url)('../package.json') as { version: string };
const terminal = new Terminal();

const program = new Command('plugwell')
  .description('Works on the plugs that the config file names, or on the paths given.')
  .version(version)
  .configureOutput({ writeOut: (text) => terminal.write(text) })
  .showHelpAfterError('Add --help for the usage.')
  .exitOverride();

for (const addCommand of [
  addInit,
  addList,
  addCheck,
  addWhy,
  addGraph,
  addInstall,
  addUninstall,
  addBuild,
  addContracts,
])
  addCommand(program, terminal);

await run(program, terminal);
