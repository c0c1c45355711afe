import { value, type DiscoverOptions } from 'plugwell';
import { Logger } from './contracts.js';

// The host and the plugwell command both read this file.
export default {
  paths: ['plugins'],
  provide: [value(Logger, { info: (message) => console.log(`(${message})`) })],
} satisfies DiscoverOptions;
