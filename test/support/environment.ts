const ofTheRunner = /^(VITEST.*|NODE_OPTIONS|DEBUG|CI|FORCE_COLOR|NO_COLOR)$/;

/**
 * The environment for a program that a test starts: this one's, less what would change its output according to
 * where the tests run. Many tools colour even a pipe once `CI` is set.
 */
export const plainEnvironment = () =>
  Object.fromEntries(Object.entries(process.env).filter(([key]) => !ofTheRunner.test(key)));
