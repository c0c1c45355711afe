import { Plug, PlugDisplayName, Service, discover } from 'plugwell';
import { onTestFinished } from 'vitest';

/** `discover`, with the container disposed when the test ends and diagnostics kept off the console. */
export async function start(options) {
  const container = await discover({ onDiagnostic() {}, ...options });
  onTestFinished(() => container.dispose());
  return container;
}

/** Marks `cls` as a plug whose id and display name are both `id`. */
export function plug(id, contracts, cls, options = {}) {
  return PlugDisplayName(id)(Plug(contracts, { id, ...options })(cls));
}

export function service(id, contracts, cls, options = {}) {
  return PlugDisplayName(id)(Service(contracts, { id, ...options })(cls));
}

export const idsOf = (plugs) => plugs.map((each) => each.id);

/** The diagnostics as `CODE id` or `CODE file`, without those that only inform. */
export const faultsOf = ({ diagnostics }) =>
  diagnostics
    .filter((each) => each.severity !== 'info')
    .map((each) => `${each.code} ${each.id ?? each.file ?? ''}`.trim());

/** What `work` throws. */
export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Expected it to throw.');
}
