import path from 'node:path';
import { checkout } from './checkout.js';

const ofTheRunner = /^(VITEST.*|NODE_OPTIONS|DEBUG|CI|FORCE_COLOR|NO_COLOR)$/;

/**
 * The environment for a program that a test starts: this one's, less what would change its output according to
 * where the tests run. Many tools colour even a pipe once `CI` is set.
 */
export const plainEnvironment = () =>
  Object.fromEntries(Object.entries(process.env).filter(([key]) => !ofTheRunner.test(key)));

/** The environment of a user's shell, which lacks the settings and tools that `npm run` passes on. */
export const shellEnvironment = () => ({
  ...Object.fromEntries(
    Object.entries(plainEnvironment()).filter(
      ([key]) => !/^(GIT_|NODE_ENV$|npm_config_(local_prefix|loglevel))/.test(key),
    ),
  ),
  PATH: process.env.PATH.split(path.delimiter)
    .filter((each) => !each.startsWith(checkout))
    .join(path.delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
});
