export type { Calls } from './calls.js';
export { contract, type Contract, type Token } from './contract.js';
export type { Lifetime, PlugOptions } from './declaration.js';
export { all, calls, current, described, later, one, optional, wrapped } from './dependency.js';
export type { Dependency, Described, PlugInfo, PlugSummary } from './dependency.js';
export { describePlug } from './describe-plug.js';
export { Inject } from './inject.js';
export { PlugContext } from './plug-context.js';
export { Plug, PlugDescription, PlugDisplayName, Service } from './plug.js';
