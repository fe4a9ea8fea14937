// The `perl2js` command. yargs is slow to load and cannot parse perl's switches, so running a program bypasses it.
import { bundledCore, coreWithScript, startRuntime } from './installation';

const [first] = process.argv.slice(2);

if (first === '--collect') startRuntime<typeof import('../link/collect')>('cli/collect').collect();
else if (first === '--precompile') {
  const [core, script] = coreWithScript();
  core.loadChunk<typeof import('../link/precompile')>('cli/precompile').precompile(bundledCore(), script);
} else if (first === undefined ? process.stdin.isTTY : /^(?:build|check|cache|map|help|-h|--help|--version)$/.test(first)) {
  (require('./commands.js') as typeof import('./commands')).runCommand(process.argv.slice(2));
} else startRuntime<typeof import('./run')>('cli/run').run();
