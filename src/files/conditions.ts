export type ImportKind = 'import' | 'require';

const otherResolutionFlags = new Set([
  '--addons',
  '--no-addons',
  '--experimental-require-module',
  '--no-experimental-require-module',
  '--require-module',
  '--no-require-module',
]);

let flags: readonly string[] | undefined;

/** The flags of this process that choose among a package's `exports`. A worker or child given them chooses alike. */
export function resolutionFlags(): readonly string[] {
  return (flags ??= resolutionFlagsIn([
    ...splitOptions(process.env['NODE_OPTIONS'] ?? ''),
    ...process.execArgv,
  ]));
}

function resolutionFlagsIn(args: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    if (arg === '-C' || arg === '--conditions') return `--conditions=${args[index + 1]}`;
    const name = arg.replaceAll('_', '-');
    return arg.startsWith('--conditions=') ? arg : otherResolutionFlags.has(name) ? name : [];
  });
}

/** As Node reads NODE_OPTIONS: spaces separate, double quotes group, and a backslash escapes within them. */
export function splitOptions(text: string): string[] {
  return (text.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/gs) ?? []).map((word) =>
    word.replaceAll(/"((?:\\.|[^"\\])*)"/gs, (_, quoted: string) => quoted.replaceAll(/\\(.)/gs, '$1')),
  );
}

/** The conditions of `exports` and `imports` that hold in this process. */
export function conditionsFor(how: ImportKind): Set<string> {
  const given = resolutionFlags();
  // The permission model turns addons off, unless they are allowed.
  const hasAddons =
    given.findLast((each) => each.endsWith('-addons')) !== '--no-addons' &&
    (!('permission' in process && process.permission) || process.execArgv.includes('--allow-addons'));
  return new Set([
    'default',
    'node',
    how,
    ...['bun', 'deno'].filter((runtime) => process.versions[runtime]),
    ...(process.features.require_module ? ['module-sync'] : []),
    ...(hasAddons ? ['node-addons'] : []),
    ...given.flatMap((each) => (each.startsWith('--conditions=') ? each.slice('--conditions='.length) : [])),
  ]);
}
