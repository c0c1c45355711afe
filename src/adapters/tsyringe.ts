export type { Adapter } from '../container/adapter.js';
