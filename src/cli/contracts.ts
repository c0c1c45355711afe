import type { Command } from 'commander';
import { jsonOption, type JsonFlag } from './json.js';
import { FaultReported } from './run.js';
import { counted, type Terminal } from './terminal.js';
import type { Guard } from '../guard/guard.js';
import type { Verdict } from '../guard/verdict.js';

interface Flags extends JsonFlag {
  readonly file?: string;
  readonly force?: true;
}

const exitCodes = (done: string, breaking: string): string => `
Exit codes:
  0  ${done}
  1  ${breaking}
  2  nothing could be judged: an argument is wrong, TypeScript is missing, or
     a contract or the snapshot cannot be read`;

const unannounced = 'a change breaks plugs, and the version does not say so';

export function addContracts(program: Command, terminal: Terminal): void {
  const contracts = program
    .command('contracts')
    .description('guard the contracts against changes that break plugs already built')
    .addHelpText('after', exitCodes('all is well', unannounced));

  const verb = (name: string, description: string): Command =>
    contracts
      .command(name)
      .description(description)
      .argument('[paths...]', 'files, folders or a tsconfig file, in place of the nearest tsconfig.json')
      .option('--file <file>', 'the snapshot (default: plugwell.contracts.json, beside tsconfig.json)')
      .addOption(jsonOption());

  verb('snapshot', 'record the id, version and types of each contract, without running any code')
    .option('--force', 'replace the snapshot, whatever it holds')
    .addHelpText(
      'after',
      exitCodes('the snapshot is written, or up to date', `nothing was written: ${unannounced}`),
    )
    .action((paths: string[], flags: Flags) => snapshot(paths, flags, terminal));

  verb('check', 'compare the contracts with the snapshot')
    .addHelpText('after', exitCodes('no change breaks a plug that the host would accept', unannounced))
    .action((paths: string[], flags: Flags) => check(paths, flags, terminal));
}

async function snapshot(
  paths: readonly string[],
  { file, force, json }: Flags,
  terminal: Terminal,
): Promise<void> {
  const guard = await openGuard(paths, file, terminal);
  const { name } = guard.snapshot;
  const verdicts = guard.judge(force || !guard.snapshot.exists() ? [] : guard.snapshot.read());
  const isRefused = verdicts.some(isBreaking);
  const written = !isRefused && verdicts.some(isChanged);
  if (written) guard.record();

  if (json) terminal.printJson({ file: name, written, contracts: verdicts });
  else {
    printChanges(verdicts, terminal);
    if (written) terminal.print(`Wrote ${name}, with ${counted(verdicts.length, 'contract')}.`);
    else terminal.print(isRefused ? `${name} was left as it is.` : `${name} is up to date.`);
  }
  if (isRefused) throw new FaultReported();
}

async function check(paths: readonly string[], { file, json }: Flags, terminal: Terminal): Promise<void> {
  const guard = await openGuard(paths, file, terminal);
  const { name } = guard.snapshot;
  const verdicts = guard.judge(guard.snapshot.read());
  const breaking = verdicts.filter(isBreaking).length;
  const upToDate = !verdicts.some(isChanged);

  if (json) terminal.printJson({ file: name, upToDate, contracts: verdicts });
  else {
    printChanges(verdicts, terminal);
    terminal.print(
      `Checked ${counted(verdicts.length, 'contract')}: ${breaking || 'none'} would break plugs unannounced.`,
    );
  }
  if (breaking > 0) throw new FaultReported();
  if (!upToDate)
    terminal.warn(`${name} is out of date. Run \`plugwell contracts snapshot\` to guard these changes too.`);
}

async function openGuard(
  paths: readonly string[],
  file: string | undefined,
  terminal: Terminal,
): Promise<Guard> {
  terminal.progress('Reading the types…');
  // This import loads TypeScript, which no other verb needs.
  const { Guard } = await import('../guard/guard.js');
  return new Guard(paths, file);
}

const isBreaking = ({ status }: Verdict): boolean => status === 'breaking';
const isChanged = ({ status }: Verdict): boolean => status !== 'unchanged';

const headlines: Record<Verdict['status'], string> = {
  unchanged: 'is unchanged',
  new: 'is new',
  compatible: 'changed, and its types still fit',
  announced: 'breaks plugs already built, and its version says so',
  breaking: 'breaks plugs already built',
};

function printChanges(verdicts: readonly Verdict[], terminal: Terminal): void {
  for (const { id, status, version, recordedVersion, place, breaks, cure } of verdicts.filter(isChanged)) {
    const span = [...new Set([recordedVersion, version])].filter(Boolean).join(' → ');
    terminal.printHeading([place && `${place}:`, id, span, headlines[status]].filter(Boolean).join(' '));
    for (const { member, problem } of breaks)
      terminal.print(`  - ${member === null ? '' : `${member} `}${problem}`);
    if (cure) terminal.print(`  ${cure}`);
  }
}
