export { loadLibrary as tool } from './libraries.js';
