import type { Command } from 'commander';
import { jsonOption, type JsonFlag } from './json.js';
import { ProblemsReported } from './run.js';
import { counted, type Terminal } from './terminal.js';
import type { ContractGuard } from '../guard/guard.js';
import type { ContractReport } from '../guard/report.js';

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

  const subcommand = (name: string, description: string): Command =>
    contracts
      .command(name)
      .description(description)
      .argument('[paths...]', 'files, folders or a tsconfig file, in place of the nearest tsconfig.json')
      .option('--file <file>', 'the snapshot (default: plugwell.contracts.json, beside tsconfig.json)')
      .addOption(jsonOption());

  subcommand('snapshot', 'record the id, version and types of each contract, without running any code')
    .option('--force', 'replace the snapshot, whatever it holds')
    .addHelpText(
      'after',
      exitCodes('the snapshot is written, or up to date', `nothing was written: ${unannounced}`),
    )
    .action((paths: string[], flags: Flags) => snapshot(paths, flags, terminal));

  subcommand('check', 'compare the contracts with the snapshot')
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
  const reports = guard.compare(force || !guard.snapshot.exists() ? [] : guard.snapshot.read());
  const hasBreakingChange = reports.some(isBreaking);
  const written = !hasBreakingChange && reports.some(isChanged);
  if (written) guard.writeSnapshot();

  if (json) terminal.printJson({ file: name, written, contracts: reports });
  else {
    printChanges(reports, terminal);
    if (written) terminal.print(`Wrote ${name}, with ${counted(reports.length, 'contract')}.`);
    else terminal.print(hasBreakingChange ? `${name} was left as it is.` : `${name} is up to date.`);
  }
  if (hasBreakingChange) throw new ProblemsReported();
}

async function check(paths: readonly string[], { file, json }: Flags, terminal: Terminal): Promise<void> {
  const guard = await openGuard(paths, file, terminal);
  const { name } = guard.snapshot;
  const reports = guard.compare(guard.snapshot.read());
  const breaking = reports.filter(isBreaking).length;
  const upToDate = !reports.some(isChanged);

  if (json) terminal.printJson({ file: name, upToDate, contracts: reports });
  else {
    printChanges(reports, terminal);
    terminal.print(
      `Checked ${counted(reports.length, 'contract')}: ${breaking || 'none'} would break plugs unannounced.`,
    );
  }
  if (breaking > 0) throw new ProblemsReported();
  if (!upToDate)
    terminal.warn(`${name} is out of date. Run \`plugwell contracts snapshot\` to guard these changes too.`);
}

async function openGuard(
  paths: readonly string[],
  file: string | undefined,
  terminal: Terminal,
): Promise<ContractGuard> {
  terminal.progress('Reading the types…');
  // This import loads TypeScript, which no other subcommand needs.
  const { ContractGuard } = await import('../guard/guard.js');
  return new ContractGuard(paths, file);
}

const isBreaking = ({ status }: ContractReport): boolean => status === 'breaking';
const isChanged = ({ status }: ContractReport): boolean => status !== 'unchanged';

const headlines: Record<ContractReport['status'], string> = {
  unchanged: 'is unchanged',
  new: 'is new',
  compatible: 'changed, and its types still fit',
  announced: 'breaks plugs already built, and its version says so',
  breaking: 'breaks plugs already built',
};

function printChanges(reports: readonly ContractReport[], terminal: Terminal): void {
  for (const { id, status, version, recordedVersion, place, breaks, cure } of reports.filter(isChanged)) {
    const versions = [...new Set([recordedVersion, version])].filter(Boolean).join(' → ');
    terminal.printHeading([place && `${place}:`, id, versions, headlines[status]].filter(Boolean).join(' '));
    for (const { member, problem } of breaks)
      terminal.print(`  - ${member === null ? '' : `${member} `}${problem}`);
    if (cure) terminal.print(`  ${cure}`);
  }
}
