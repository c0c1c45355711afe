export type { Domain, Remote } from '../isolation/api.js';
export { isolate } from '../isolation/domain.js';
export type { AutoRestart, IsolateOptions, Permissions } from '../isolation/options.js';
export { transfer } from '../isolation/rpc/transfer.js';
