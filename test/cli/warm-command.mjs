// Runs the built command once for each message, so that Node, plugwell and TypeScript are loaded only once.
const command = new URL('../../dist/cli.js', import.meta.url);
const { exit } = process;

process.on('disconnect', () => exit());
process.on('message', async ({ cwd, args, env }) => {
  const result = { code: undefined, stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    process[name].write = (text, done) => {
      result[name] += text;
      if (typeof done === 'function') done();
      return true;
    };
  process.exit = (code) => void (result.code ??= code);
  process.argv = [process.execPath, 'plugwell', ...args];
  process.chdir(cwd);
  for (const key of Object.keys(process.env)) delete process.env[key];
  Object.assign(process.env, env);

  // A new query has Node evaluate the entry again, and nothing that it imports.
  await import(`${command}?run=${crypto.randomUUID()}`);

  process.chdir(import.meta.dirname);
  process.removeAllListeners('uncaughtException');
  process.stdout.removeAllListeners('error');
  process.send(result);
});
